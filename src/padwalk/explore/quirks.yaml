# SPDX-License-Identifier: LGPL-2.1-or-later
#
# What cannot be found out from a driver's replies. Documentation/quirks.md
# describes the format.

version: 1

sources:
  - model: ov8865
    no-try-format: true
    reason: A TRY format rewrites the live blanking and exposure ranges.
  - model: ov9650
    no-try-format: true
    reason: A TRY format refreshes the live exposure range.
  - model: imx335
    no-try-format: true
    flips-change-bayer-order: false
    reason: >-
      A TRY format stores its code as the one used for streaming. The flips are
      marked as changing the layout, yet the codes are fixed.
  - model: ov8856
    no-try-format: true
    reason: A TRY format stores its Bayer order as the one used for streaming.
  - model: ov7670
    no-try-format: true
    reason: A TRY format overwrites the format that is reported as ACTIVE.
  - model: ov7740
    no-try-format: true
    reason: A TRY format overwrites the format that is reported as ACTIVE.
  - model: mt9m111
    no-try-format: true
    reason: A TRY format with a Bayer code rounds the ACTIVE crop.
  - model: mt9m114
    any-slower-rate: true
    reason: It lists its shortest frame interval alone, and takes any longer one.
  - model: gc2145
    confirm-sizes: true
    reason: It lists 640x480 for its Bayer codes and then refuses it.
  - model: imx283
    flips-change-bayer-order: false
    usable-codes:
      SRGGB10_1X10: false
    reason: >-
      The flips are marked as changing the layout, yet the codes are fixed. The
      10-bit mode makes Linux 6.12 divide by zero when the stream starts.
  - model: ov02e10
    flips-change-bayer-order: false
    hflip-shifts-bayer-order: true
    reason: >-
      The flips are marked as changing the layout, yet the codes are fixed.
      Owners of two laptop models report that HFLIP shifts the order, and VFLIP does not.
  - model: imx296
    fixed-line-length: true
    reason: Its driver never changes HMAX, and leaves HBLANK as it is for the full width.
  - model: ov5645
    wrong-selections: true
    reason: It gives the size of the mode as its crop, also for the mode that is binned.
  - model: s5k3m5
    wrong-selections: true
    reason: Its crop and its bounds are a square as wide as the ACTIVE mode.
  - model: s5kjn1
    wrong-selections: true
    reason: Its crop and its bounds are a square as wide as the ACTIVE mode.
  - model: ccs
    flips-change-bayer-order: true
    reason: The codes follow the flips, which are not marked as changing the layout.

drivers:
  - driver: rkisp1
    parameters-optional: true
    reason: The ISP starts with default parameters if none are queued.
  - driver: c3-isp
    parameters-optional: true
    reason: The ISP runs with an empty parameter queue.
  - driver: sun6i-isp
    parameters-optional: true
    reason: The ISP loads default parameters when it starts.
  - driver: mali-c55
    parameters-optional: false
    reason: No frame comes until the parameter and statistics queues stream too.
  - driver: rp1-cfe
    parameters-optional: false
    reason: The front end needs a configuration buffer for each frame.
  - driver: unicam
    stamps-frame-start: true
    reason: It takes the time in its frame start interrupt.
  - driver: rp1-cfe
    stamps-frame-start: true
    reason: It takes the time in its frame start interrupt.
  - driver: intel-ipu6
    stamps-frame-start: true
    reason: It takes the firmware's time for the start of the frame.
  - driver: intel-ipu7
    stamps-frame-start: true
    reason: It takes the firmware's time for the start of the frame.
  - driver: rockchip-cif
    node-per-stream: true
    single-node: true
    reason: All video nodes of an interface are linked to one pad, and node N takes its stream N.
  - driver: mxc-isi
    usable-codes:
      BGR888_1X24: false
    reason: >-
      The CSI-2 receiver turns it into RGB888_1X24, and then does not know that
      code when it is asked for its frame descriptor.
  - driver: vimc
    single-node: true
    eight-bit-isp: true
    reason: >-
      Each node runs the sensor from a thread of its own, and they collide. The
      debayer keeps the low byte of a deeper sample.
  - driver: qcom-camss
    single-node: true
    usable-links:
      "msm_csid* -> msm_vfe*": false
      "msm_csid# -> msm_vfe#_rdi0": true
    reason: >-
      Each pad takes one enabled link. Without an ISPIF, every CSID is linked to
      every VFE but wired to that of its own number, and its line N carries
      virtual channel N, where a sensor sends on 0.
  - driver: rcar_vin
    single-node: true
    unscaled-formats:
      NV12: 32
    reason: >-
      The receiver takes one enabled link for each virtual channel. NV12 starts
      only unscaled and at multiples of 32, which TRY does not show.
  - driver: sun4i-csi
    node-validates: {size: false, field: false, format: false}
    reason: Its validation of the link to the video node is empty.
  - driver: sun6i-csi
    node-validates: {field: false}
    reason: It compares the size and the format.
  - driver: rockchip-cif
    node-validates: {field: false, format: false}
    reason: It compares the size alone.
  - driver: imx7-csi
    node-validates: {field: false, format: false, yuv: true}
    reason: It compares the size, and whether both ends are YUV.
  - driver: dcmipp
    node-validates: {field: false}
    reason: It compares the size and the format.
  - driver: rp1-cfe
    node-validates: {field: false}
    reason: It compares the size and the format.
  - driver: rcar_vin
    node-validates: {field: false}
    reason: Its node takes any field order from a source that sends frames.
  - driver: unicam
    node-validates: {field: true, rgb-order since 7.2: false}
    reason: >-
      Even a progressive node must have the field order of its pad. Linux 7.2
      takes RGB24 and BGR24 for either code, and 6.12 does not.
  - driver: rzg2l_cru
    node-validates: {field: false, field since 6.13: true}
    reason: Linux 6.12 does not compare the node's field order, and 7.2 does.
  - driver: qcom-camss
    node-validates: {field: true}
    reason: Even a progressive node must have the field order of its pad.
  - driver: cal
    node-validates: {field: true}
    reason: Even a progressive node must have the field order of its pad.
  - driver: xilinx-video
    node-validates: {field: false, colorspace: true}
    reason: It compares the size, the format and the colour space.
