# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/panel-notebook.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Notebook panels on LVDS and eDP

maintainers:
  - panel-notebook maintainers <maintainers@panel-notebook.invalid>

description:
  A panel's compatible fixes the mode and the power sequence, so the node holds
  only the board's wiring. The compatibles that begin with panel-notebook are
  classes for the other panels, with the mode of panel-timing or else of the
  EDID. A class's node may give the figures of its panel's datasheet; each that
  it leaves out is assumed. Either of video-to-backlight-ms and video-to-light-ms
  drops both of the class's, and so does either of dark-to-video-off-ms and
  vled-off-to-video-off-ms. An eDP panel may stand under its source's aux-bus node.

select:
  properties:
    compatible:
      contains:
        enum:
          - auo,b156han02
          - auo,b156xw01
          - auo,b156xw03
          - auo,g116han01
          - chunghwa,claa156wa01a
          - panel-notebook-edp
          - panel-notebook-lvds
          - panel-notebook-lvds-ccfl
  required:
    - compatible

properties:
  compatible:
    description:
      Give the fallback only behind a source that looks for it, as sun4i does,
      and then either no panel-timing or no width-mm, as panel-lvds binds to a
      node that has both.
    minItems: 1
    items:
      - enum:
          - auo,b156han02
          - auo,b156xw01
          - auo,b156xw03
          - auo,g116han01
          - chunghwa,claa156wa01a
          - panel-notebook-edp
          - panel-notebook-lvds
          - panel-notebook-lvds-ccfl
      - const: panel-lvds

  power-supply:
    description: VDD. Without it, VDD is hard-wired or on enable-gpios.

  backlight:
    description:
      A backlight that another driver runs. It excludes pwms, backlight-supply
      and backlight-enable-gpios, unless the node that it names is disabled.

  pwms:
    description:
      The backlight's PWM pin. On an LED panel a period of 0 means the typical.
    maxItems: 1

  backlight-supply:
    description: VLED, or the inverter's supply.

  backlight-enable-gpios:
    description: The backlight's enable pin.
    maxItems: 1

  default-brightness:
    description: The level at first light, of a PWM or of a panel that dims over AUX.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 0
    maximum: 255
    default: 200

  dcr-enable-gpios:
    description: The pin that turns on dynamic backlight control.
    maxItems: 1

  data-mapping:
    $ref: /schemas/types.yaml#/definitions/string
    enum:
      - jeida-18
      - jeida-24
      - vesa-24
    default: jeida-18

  parallel-format:
    description:
      The format of a parallel port that feeds the panel through an LVDS
      encoder. The connector then has this in place of the LVDS mapping. In a
      padded format each colour has a byte of its own, and fills its low bits.
      On eDP it is only for a source that takes the link's depth from it.
    $ref: /schemas/types.yaml#/definitions/string
    enum:
      - bgr666
      - bgr666-padded
      - bgr888
      - rgb565
      - rgb565-padded
      - rgb666
      - rgb666-padded
      - rgb888

  pixelclk-active:
    description:
      As in panel-timing, which it overrules. On eDP it needs parallel-format.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]

  clock-frequency:
    description:
      The pixel clock that the board can make. Blanking is chosen to suit it.
      A class keeps the blanking of its EDID.

  hpd-reliable-delay-ms:
    description: For how long after VDD's rise a high HPD means nothing.
    maximum: 10000

  hpd-absent-delay-ms:
    description: The longest that the panel takes to raise HPD.
    maximum: 10000
    default: 200

  vdd-rise-ms:
    description: VDD's slowest rise, from 10% to 90%.
    maximum: 10000

  vdd-fall-ms:
    description: VDD's slowest fall, from 90% to 10%.
    maximum: 10000

  vled-rise-ms:
    description: VLED's slowest rise, from 10% to 90%.
    maximum: 10000

  vled-fall-ms:
    description: VLED's slowest fall, from 90% to 10%.
    maximum: 10000

  vdd-off-time-ms:
    description: From the end of VDD's fall to its next rise.
    maximum: 10000

  hpd-to-video-ms:
    description: From HPD, or the end of hpd-absent-delay-ms, to link training.
    maximum: 10000

  video-to-backlight-ms:
    description: From video to the backlight's first pin.
    maximum: 10000

  video-to-light-ms:
    description: From video to the backlight's last pin, which makes the light.
    maximum: 10000

  vled-to-pwm-ms:
    description: From the end of VLED's rise to the PWM.
    maximum: 10000

  pwm-to-enable-ms:
    description: From the PWM to the backlight's enable pin.
    maximum: 10000

  enable-off-to-pwm-off-ms:
    description: From the enable pin's fall to the PWM's end.
    maximum: 10000

  pwm-off-to-vled-off-ms:
    description: From the PWM's end to VLED's fall.
    maximum: 10000

  dark-to-video-off-ms:
    description: From the first pin that ends the light to the end of video.
    maximum: 10000

  vled-off-to-video-off-ms:
    description: From the end of VLED's fall to the end of video.
    maximum: 10000

  vdd-to-video-ms:
    description: From the end of VDD's rise to video, on LVDS.
    minItems: 1
    items:
      - description: minimum
        maximum: 10000
      - description: maximum, if there is one
        minimum: 1
        maximum: 10000

  video-off-to-vdd-off-ms:
    description: From the end of video to VDD's fall.
    minItems: 1
    items:
      - description: minimum
        maximum: 10000
      - description: maximum, if there is one
        minimum: 1
        maximum: 10000

  vdd-range-microvolt:
    description: The voltage that the panel's logic takes.
    items:
      - description: minimum
        maximum: 65000000
      - description: maximum
        minimum: 1000000
        maximum: 65000000

  vled-range-microvolt:
    description: The voltage that its backlight takes.
    items:
      - description: minimum
        maximum: 65000000
      - description: maximum
        minimum: 1000000
        maximum: 65000000

  pwm-range-hz:
    description: The frequency that its backlight takes.
    items:
      - description: minimum
        minimum: 1
        maximum: 65535
      - description: maximum
        minimum: 1
        maximum: 65535

  min-duty-percent:
    description: The lowest duty that its backlight takes.
    maximum: 50

  off-at-boot:
    description:
      The firmware leaves no picture on the panel. A panel that is found off has
      been off since the kernel started, and one that is found on gets no video.
    type: boolean

  panel-timing:
    type: object
    properties:
      de-active:
        const: 1
      doubleclk: false
      doublescan: false
      interlaced: false

  ports:
    description:
      The same as port, as some boards' trees have it; or one port for each of
      a class's two LVDS channels.
    $ref: /schemas/graph.yaml#/properties/ports
    patternProperties:
      "^port(@[01])?$":
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        properties:
          dual-lvds-even-pixels:
            type: boolean
          dual-lvds-odd-pixels:
            type: boolean

  data-mirror:
    description: Accepted as panel-lvds accepts it, and ignored.
    type: boolean

required:
  - compatible

allOf:
  - $ref: panel-common.yaml#

  - not:
      required: [ clock-frequency, panel-timing ]

  - if:
      not:
        properties:
          compatible:
            contains:
              const: panel-notebook-edp
    then:
      dependencies:
        default-brightness: [ pwms ]

  - not:
      required: [ hpd-gpios, no-hpd ]

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b156han02
              - auo,g116han01
              - panel-notebook-edp
    then:
      properties:
        data-mapping: false
        vdd-to-video-ms: false
    else:
      properties:
        hpd-gpios: false
        hpd-to-video-ms: false
        no-hpd: false

  - if:
      not:
        properties:
          compatible:
            contains:
              const: panel-notebook-edp
    then:
      properties:
        hpd-absent-delay-ms: false
        hpd-reliable-delay-ms: false

  - if:
      not:
        properties:
          compatible:
            contains:
              pattern: "^panel-notebook-"
    then:
      properties:
        dark-to-video-off-ms: false
        enable-off-to-pwm-off-ms: false
        hpd-to-video-ms: false
        min-duty-percent: false
        pwm-off-to-vled-off-ms: false
        pwm-range-hz: false
        pwm-to-enable-ms: false
        vdd-fall-ms: false
        vdd-off-time-ms: false
        vdd-range-microvolt: false
        vdd-rise-ms: false
        vdd-to-video-ms: false
        video-off-to-vdd-off-ms: false
        video-to-backlight-ms: false
        video-to-light-ms: false
        vled-fall-ms: false
        vled-off-to-video-off-ms: false
        vled-range-microvolt: false
        vled-rise-ms: false
        vled-to-pwm-ms: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b156han02
              - auo,g116han01
    then:
      properties:
        panel-timing:
          properties:
            hactive:
              const: 1920
            vactive:
              const: 1080

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b156xw01
              - auo,b156xw03
              - chunghwa,claa156wa01a
    then:
      properties:
        data-mapping:
          enum:
            - jeida-18
            - jeida-24
        panel-timing:
          properties:
            hactive:
              const: 1366
            vactive:
              const: 768

  - if:
      not:
        properties:
          compatible:
            contains:
              const: auo,b156xw03
    then:
      properties:
        dcr-enable-gpios: false

  - if:
      properties:
        compatible:
          contains:
            const: auo,b156han02
    then:
      properties:
        clock-frequency:
          minimum: 86720000
          maximum: 149099000
        panel-timing:
          properties:
            clock-frequency:
              minimum: 86720000
              maximum: 149099000

  - if:
      properties:
        compatible:
          contains:
            const: auo,b156xw01
    then:
      properties:
        clock-frequency:
          minimum: 65000000
          maximum: 90000000
        panel-timing:
          properties:
            clock-frequency:
              minimum: 65000000
              maximum: 90000000

  - if:
      properties:
        compatible:
          contains:
            const: auo,b156xw03
    then:
      properties:
        clock-frequency:
          minimum: 65000000
          maximum: 80000000
        panel-timing:
          properties:
            clock-frequency:
              minimum: 65000000
              maximum: 80000000

  - if:
      properties:
        compatible:
          contains:
            const: auo,g116han01
    then:
      properties:
        clock-frequency:
          minimum: 88888000
          maximum: 149099000
        panel-timing:
          properties:
            clock-frequency:
              minimum: 88888000
              maximum: 149099000

  - if:
      properties:
        compatible:
          contains:
            const: chunghwa,claa156wa01a
    then:
      properties:
        clock-frequency:
          minimum: 65830000
          maximum: 88740000
        panel-timing:
          properties:
            clock-frequency:
              minimum: 65830000
              maximum: 88740000
            hsync-active:
              const: 0
            vsync-active:
              const: 0

unevaluatedProperties: false

examples:
  - |
    panel {
        compatible = "auo,b156xw03";
        power-supply = <&reg_panel_3v3>;
        backlight-supply = <&reg_panel_12v>;
        pwms = <&pwm1 0 5000000 0>;
        backlight-enable-gpios = <&gpio3 19 0>;
        ddc-i2c-bus = <&i2c2>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    aux-bus {
        panel {
            compatible = "auo,b156han02";
            power-supply = <&reg_panel_3v3>;
            hpd-gpios = <&gpio1 2 0>;
            backlight = <&backlight>;

            port {
                endpoint {
                    remote-endpoint = <&edp_out>;
                };
            };
        };
    };

  - |
    panel {
        compatible = "panel-notebook-lvds";
        power-supply = <&reg_panel_3v3>;
        pwms = <&pwm1 0 0 0>;
        ddc-i2c-bus = <&i2c2>;
        data-mapping = "vesa-24";

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds_out_a>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds_out_b>;
                };
            };
        };
    };

...
