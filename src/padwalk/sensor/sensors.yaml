# What is known of raw sensors. Documentation/sensors.md describes the format.
# Nothing here was measured by padwalk. The ar0521's gain, in coarse and fine
# steps, is left to libcamera.

version: 1

sensors:
  # Laptops and tablets
  - model: gc05a2
    gain:
      law: linear
      divisor: 1024
      source: "The range of its control in Linux 7.2; libcamera 0.7.2 has 100 times as much"
    black-level: {value: 4096, source: &helper "libcamera 0.7.2, camera_sensor_helper.cpp"}
    delays: {exposure: 2, gain: 2, blanking: 2, source: &properties "libcamera 0.7.2, camera_sensor_properties.cpp"}
  - model: gc08a3
    gain: {law: linear, divisor: 1024, source: "As the gc05a2"}
    black-level: {value: 4096, source: *helper}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
  - model: hi556
    gain:
      law: linear
      divisor: 16
      offset: 16
      assumed: true
      source: "A range of 0 to 240 is 1 to 16 times in sixteenths"
  - model: hi847
    gain: {law: linear, divisor: 16, offset: 16, assumed: true, source: "As the hi556"}
  - model: imx208
    gain: {law: reciprocal, pole: 256, assumed: true, source: "A range of 0 to 224 is 1 to 8 times by the imx219's law"}
  - model: imx319
    gain:
      law: reciprocal
      pole: 1024
      assumed: true
      source: "A range of 0 to 960 is 1 to 16 times by the imx477's law"
  - model: imx355
    gain: {law: reciprocal, pole: 1024, assumed: true, source: "As the imx319"}
  - model: mt9m114
    gain: {law: linear, divisor: 32, assumed: true, source: &range "The range and default of its control in Linux 7.2"}
  - model: og01a1b
    gain: {law: linear, divisor: 16, source: &comment "A comment in its driver in Linux 7.2"}
    black-level: {value: 4096, source: &target "The black target, register 0x4003, that Linux 7.2 writes"}
  - model: og0ve1b
    gain: {law: linear, divisor: 16, assumed: true, source: *range}
  - model: ov01a10
    gain: {law: linear, divisor: 256, source: *helper}
    black-level: {value: 4096, source: *target}
  - model: ov02c10
    gain: {law: linear, divisor: 16, source: "Linux 7.2 writes it, shifted by four bits, to the ov01a10's register"}
    black-level: {value: 4096, source: *target}
  - model: ov02e10
    gain: {law: linear, divisor: 16, assumed: true, source: *range}
  - model: ov08x40
    gain: {law: linear, divisor: 128, source: *helper}
    digital-gain: {unity: 1024, source: *comment}
    black-level: {value: 4096, source: *helper}
  - model: ov13858
    gain: {law: linear, divisor: 128, source: *helper}
    startup-frames: {count: 2, source: &skip "The frames that its driver in Linux 7.2 asks to skip"}
  - model: ov13b10
    gain: {law: linear, divisor: 128, assumed: true, source: *range}
    digital-gain: {unity: 1024, source: *comment}
  - model: ov2680
    gain: {law: linear, divisor: 16, assumed: true, source: "It is the ov5640's register, with the same range"}
  - model: ov2740
    gain: {law: linear, divisor: 128, source: *helper}
    black-level: {value: varies, source: "Linux 7.2 writes a target of 16 at one link frequency, and 64 at the other"}
  - model: ov5670
    gain: {law: linear, divisor: 128, source: *helper}
    black-level: {value: 4096, source: *target}
    startup-frames: {count: 2, source: *skip}
  - model: ov5675
    gain: {law: linear, divisor: 128, source: *helper}
    black-level: {value: 4096, source: *target}
  - model: ov5693
    gain: {law: linear, divisor: 16, source: *helper}
    black-level: {value: 1024, source: *helper}
  - model: ov6211
    gain: {law: linear, divisor: 16, assumed: true, source: "It is the og0ve1b's register"}
  - model: ov8856
    gain: {law: linear, divisor: 128, assumed: true, source: *range}
    black-level: {value: 4096, source: *target}
  - model: ov8865
    gain: {law: linear, divisor: 128, source: *helper}
  - model: ov9734
    gain: {law: linear, divisor: 16, assumed: true, source: *range}

  # Phones and boards
  - model: imx214
    gain: {law: reciprocal, pole: 512, source: *helper}
    black-level: {value: 4096, source: *helper}
  - model: imx219
    gain: {law: reciprocal, pole: 256, source: *helper}
    black-level: {value: 4096, source: *helper}
    delays: {exposure: 2, gain: 1, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: &pi "libcamera 0.7.2, Raspberry Pi's cam_helper"}
  - model: imx258
    gain: {law: reciprocal, pole: 512, source: *helper}
    black-level: {value: 4096, source: *helper}
  - model: imx283
    gain: {law: reciprocal, pole: 2048, source: *helper}
    black-level: {value: 3200, source: *helper}
    delays: {exposure: 2, gain: 1, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: imx290
    gain: {law: decibels, step: 0.3, source: *helper}
    black-level: {value: 3840, source: *helper}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: imx296
    gain: {law: decibels, step: 0.1, source: *helper}
    black-level: {value: 3840, source: "The level that Linux 7.2 writes"}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: imx334
    gain: {law: decibels, step: 0.3, assumed: true, source: "As the imx335, and with the imx290's range"}
  - model: imx335
    gain: {law: decibels, step: 0.3, source: *helper}
    black-level: {value: 3200, source: *helper}
  - model: imx412
    gain: {law: reciprocal, pole: 1024, assumed: true, source: "A range of 0 to 978 is the imx477's"}
  - model: imx415
    gain: {law: decibels, step: 0.3, source: *helper}
    black-level: {value: 3200, source: "The level that Linux 7.2 writes"}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: mt9v032
    gain: {law: linear, divisor: 16, assumed: true, source: *range}
  - model: os05b10
    gain: {law: linear, divisor: 128, assumed: true, source: *range}
    black-level: {value: 4096, source: *target}
  - model: ov2685
    gain: {law: linear, divisor: 128, source: *helper}
  - model: ov4689
    gain: {law: linear, divisor: 128, source: *helper}
    black-level: {value: 1024, source: *helper}
  - model: ov5640
    gain: {law: linear, divisor: 16, source: *helper}
    black-level: {value: 1024, source: *helper}
  - model: ov5647
    gain: {law: linear, divisor: 16, source: *helper}
    black-level: {value: 1024, source: &tuning "libcamera 0.7.2, Raspberry Pi's tuning file"}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 2, source: *pi}
  - model: ov5648
    gain: {law: linear, divisor: 16, assumed: true, source: *range}
  - model: ov5695
    gain: {law: linear, divisor: 16, assumed: true, source: *range}
  - model: ov64a40
    gain: {law: linear, divisor: 128, source: *helper}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: ov7251
    gain: {law: linear, divisor: 16, source: *pi}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: ov8858
    gain: {law: linear, divisor: 128, source: *helper}
  - model: ov9282
    gain: {law: linear, divisor: 16, source: "Raspberry Pi's cam_helper for the ov9281, which has the same driver"}
    black-level: {value: 4096, source: *target}
    delays: {exposure: 2, gain: 2, blanking: 2, source: "libcamera 0.7.2, for the ov9281"}
    startup-frames: {count: 1, source: "Raspberry Pi's cam_helper for the ov9281"}
  - model: s5k3m5
    gain: {law: linear, divisor: 1, assumed: true, source: *range}
  - model: s5kjn1
    gain: {law: linear, divisor: 1, assumed: true, source: *range}
  - model: vd55g1
    gain: {law: reciprocal, pole: 32, source: *helper}
    black-level: {value: 4096, source: *helper}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
  - model: vd56g3
    gain: {law: reciprocal, pole: 32, source: *helper}
    black-level: {value: 4096, source: *helper}
    delays: {exposure: 2, gain: 2, blanking: 2, source: *properties}
    startup-frames: {count: 1, source: *pi}
