"""The rig's wiring in either driver mode. docs/building-a-rig.md gives the same in tables."""

from sketch import INK, Point, Sketch

COILS = ["x1", "x2", "y1", "y2", "top", "bottom"]
FIRST_ADDRESS = 128

SIGNAL = "#2f74d0"
ENABLE = "#1f9150"
POWER = "#d8413c"
PANEL = "#eef1f4"

# From left to right.
MEGA_RIGHT = 120
S1_BUS = 170
S2_BUS = 215
GROUND_BUS = 290
DRIVER_LEFT = 400
DRIVER_RIGHT = 580
MINUS_BUS = 760
PLUS_BUS = 800

FIRST_DRIVER_TOP = 50
DRIVER_PITCH = 100
BELOW_DRIVERS = FIRST_DRIVER_TOP + len(COILS) * DRIVER_PITCH


def terminal_levels(output: int) -> list[int]:
    """A driver has four terminals on each side. Outputs count from 0."""
    return [FIRST_DRIVER_TOP + output * DRIVER_PITCH + 14 + 20 * row for row in range(4)]


def resistor(sketch: Sketch, centre: Point, value: str) -> None:
    x, y = centre
    sketch.box((x - 16, y - 5), 32, 10, "white", INK)
    sketch.text((x, y - 10), value, "middle", 12)


def mega_pin(sketch: Sketch, level: float, name: str) -> Point:
    sketch.text((MEGA_RIGHT - 6, level + 4), name, "end")
    return (MEGA_RIGHT, level)


def tap(sketch: Sketch, bus_x: float, terminal: Point, colour: str = INK) -> None:
    sketch.line((bus_x, terminal[1]), terminal, colour=colour)
    sketch.dot((bus_x, terminal[1]), colour)


def draw_driver(sketch: Sketch, output: int, remark: str) -> None:
    levels = terminal_levels(output)
    sketch.box((DRIVER_LEFT, levels[0] - 14), DRIVER_RIGHT - DRIVER_LEFT, 88, PANEL, INK)
    middle = (DRIVER_LEFT + DRIVER_RIGHT) / 2
    sketch.text((middle, levels[1] + 4), f"SyRen {output + 1}", "middle", bold=True)
    sketch.text((middle, levels[2] + 4), remark, "middle", 12)
    for level, left, right in zip(levels, ["5V", "S1", "S2", "0V"], ["B+", "M1", "M2", "B−"]):
        sketch.text((DRIVER_LEFT + 6, level + 4), left, size=12)
        sketch.text((DRIVER_RIGHT - 6, level + 4), right, "end", 12)

    five_volts, s1, _, ground = levels
    pull_up_x = DRIVER_LEFT - 75
    sketch.line((DRIVER_LEFT, five_volts), (pull_up_x, five_volts), (pull_up_x, s1))
    sketch.dot((pull_up_x, s1), SIGNAL)
    resistor(sketch, (DRIVER_LEFT - 38, five_volts), "10 kΩ")
    tap(sketch, GROUND_BUS, (DRIVER_LEFT, ground))

    plus, m1, m2, minus = levels
    for level in (m1, m2):
        sketch.line((DRIVER_RIGHT, level), (DRIVER_RIGHT + 35, level))
    sketch.box((DRIVER_RIGHT + 35, m1 - 7), 100, 34, "#f6dcc0", INK)
    sketch.text((DRIVER_RIGHT + 85, m1 + 15), f"Coil {COILS[output]}", "middle")
    tap(sketch, PLUS_BUS, (DRIVER_RIGHT, plus), POWER)
    tap(sketch, MINUS_BUS, (DRIVER_RIGHT, minus))


def draw_ground_and_emergency_stop(sketch: Sketch) -> None:
    stop, ground = BELOW_DRIVERS + 70, BELOW_DRIVERS + 115
    sketch.line(
        mega_pin(sketch, ground, "GND"), (GROUND_BUS, ground), (GROUND_BUS, terminal_levels(0)[3])
    )
    sketch.line(mega_pin(sketch, stop, "D2"), (180, stop))
    tap(sketch, GROUND_BUS, (220, stop))
    for x in (180, 220):
        sketch.dot((x, stop))
    # A button whose bridge lies against the contacts until it is pressed.
    sketch.line((174, stop + 5), (226, stop + 5))
    sketch.line((200, stop + 5), (200, stop - 12))
    sketch.add("path", d=f"M188 {stop - 12}a12 9 0 0 1 24 0z", fill=POWER)
    sketch.text((205, stop - 44), "Emergency stop,\nnormally closed", "middle", 12)


def draw_supply(sketch: Sketch) -> None:
    minus, plus = BELOW_DRIVERS + 15, BELOW_DRIVERS + 115
    first = terminal_levels(0)
    sketch.line((MINUS_BUS, first[3]), (MINUS_BUS, minus), (450, minus), (450, plus - 20))
    sketch.line((PLUS_BUS, first[0]), (PLUS_BUS, plus), (760, plus), colour=POWER)
    sketch.line((758, plus - 14), (725, plus), (450, plus), (450, plus - 20), colour=POWER)
    for x in (725, 760):
        sketch.dot((x, plus), POWER)
    sketch.text((742, plus - 20), "Switch", "middle", 12)
    resistor(sketch, (665, plus), "Fuse")
    sketch.line((649, plus), (681, plus))
    sketch.line((560, minus), (560, plus - 20))
    sketch.line((560, plus - 20), (560, plus), colour=POWER)
    sketch.dot((560, minus))
    sketch.dot((560, plus), POWER)
    for x, name in ((450, "Supply"), (560, "Battery")):
        sketch.box((x - 42, minus + 18), 84, 64, PANEL, INK)
        sketch.text((x, minus + 37), f"−\n{name}\n+", "middle")


def draw_rig(title: str, remarks: list[str]) -> Sketch:
    """Draws what both modes share."""
    sketch = Sketch(830, BELOW_DRIVERS + 150)
    sketch.text((16, 28), title, size=15, bold=True)
    sketch.text((814, 28), "Wires join only at dots.", "end", 12)
    sketch.box((16, FIRST_DRIVER_TOP), MEGA_RIGHT - 16, BELOW_DRIVERS + 85, PANEL, INK)
    sketch.text((26, BELOW_DRIVERS - 330), "Mega", bold=True)
    sketch.text((26, BELOW_DRIVERS - 312), "USB to the\ncomputer", size=12)
    for output, remark in enumerate(remarks):
        draw_driver(sketch, output, remark)
    draw_ground_and_emergency_stop(sketch)
    draw_supply(sketch)
    return sketch


def draw_rc(pins: list[int]) -> Sketch:
    sketch = draw_rig("R/C mode", [""] * len(COILS))
    for output, pin in enumerate(pins):
        s1 = terminal_levels(output)[1]
        sketch.line(mega_pin(sketch, s1, f"D{pin}"), (DRIVER_LEFT, s1), colour=SIGNAL)
    return sketch


def draw_packet() -> Sketch:
    addresses = [f"address {FIRST_ADDRESS + output}" for output in range(len(COILS))]
    sketch = draw_rig("Packet mode, on one line", addresses)
    first, last = terminal_levels(0), terminal_levels(len(COILS) - 1)
    sketch.line(
        mega_pin(sketch, first[1], "D18"), (S1_BUS, first[1]), (S1_BUS, last[1]), colour=SIGNAL
    )
    sketch.line(
        mega_pin(sketch, last[2], "D3"), (S2_BUS, last[2]), (S2_BUS, first[2]), colour=ENABLE
    )
    for output in range(len(COILS)):
        _, s1, s2, _ = terminal_levels(output)
        tap(sketch, S1_BUS, (DRIVER_LEFT, s1), SIGNAL)
        tap(sketch, S2_BUS, (DRIVER_LEFT, s2), ENABLE)
    pull_down = BELOW_DRIVERS + 2
    sketch.line((S2_BUS, last[2]), (S2_BUS, pull_down), (250, pull_down), colour=ENABLE)
    tap(sketch, GROUND_BUS, (250, pull_down))
    resistor(sketch, (252, pull_down), "1 kΩ")
    return sketch
