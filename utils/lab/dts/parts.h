/* SPDX-License-Identifier: GPL-2.0-only */
/* Shorthand for board files. */

/* In a node whose children have a number as their "reg". */
#define NUMBERED #address-cells = <1>; #size-cells = <0>

#define I2C_BUS compatible = "padwalk,lab-i2c"; NUMBERED

/* Any number of these can stand for the clocks of a receiver. */
#define CLK <&clk500m>

/* Buses, for both endpoints of a link. */
#define PARALLEL \
	bus-type = <5>; bus-width = <8>; \
	hsync-active = <1>; vsync-active = <0>; pclk-sample = <1>
#define BT656 bus-type = <6>; bus-width = <8>
#define CSI2(list) bus-type = <4>; clock-lanes = <0>; data-lanes = <list>
#define LINK_HZ(rates) link-frequencies = /bits/ 64 <rates>

/* An endpoint with a label, the label of its other end, and properties. */
#define ENDPOINT(label, peer, ...) \
	label: endpoint { remote-endpoint = <&peer>; __VA_ARGS__ __VA_OPT__(;) }
#define PORT(number, ...) port@number { reg = <number>; ENDPOINT(__VA_ARGS__); }

/* Sensors that many boards carry. */
#define OV5640(address) \
	compatible = "ovti,ov5640"; reg = <address>; \
	clocks = <&clk24m>; clock-names = "xclk"; \
	lab,read-only = <0x300a 0x56>, <0x300b 0x40>
#define IMX219(address) \
	compatible = "sony,imx219"; reg = <address>; \
	clocks = <&clk24m>; \
	lab,read-only = <0x0000 0x02>, <0x0001 0x19>
#define IMX219_BUS CSI2(1 2); LINK_HZ(456000000)

/* Receivers that many boards carry. */
#define SUN6I_CSI \
	compatible = "allwinner,sun8i-h3-csi"; reg = <0 0x1000>; interrupts = <0>; \
	clocks = CLK, CLK, CLK; clock-names = "bus", "mod", "ram"; resets = <&board 0>
#define UNICAM \
	compatible = "brcm,bcm2835-unicam"; interrupts = <0>; \
	reg = <0 0x800>, <0x1000 4>; reg-names = "unicam", "cmi"; \
	clocks = CLK, CLK; clock-names = "lp", "vpu"; brcm,num-data-lanes = <4>
#define IMX_MIPI_CSIS \
	compatible = "fsl,imx8mm-mipi-csi2"; reg = <0x10000 0x1000>; interrupts = <1>; \
	clocks = CLK, CLK, CLK, CLK; clock-names = "pclk", "wrap", "phy", "axi"
#define IMX6UL_CSI IMX_CSI("fsl,imx6ul-csi")
#define IMX7_CSI IMX_CSI("fsl,imx7-csi")
#define IMX_CSI(name) \
	compatible = name; reg = <0 0x1000>; interrupts = <0>; \
	clocks = CLK; clock-names = "mclk"
