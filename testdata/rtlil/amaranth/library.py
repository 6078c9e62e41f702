"""Converts designs from Amaranth's library to Verilog, with frontd and with Yosys.

usage: library.py FRONTD-AS-YOSYS YOSYS

For each design it writes NAME.frontd.v, NAME.yosys.v and a test bench NAME.bench.v, and prints the name.
"""

import os
import re
import sys

from amaranth import *
from amaranth.back import verilog
from amaranth.hdl import Cover, IOPort
from amaranth.lib import cdc, crc, data, enum, fifo, io, memory


def queue(kind, **domains):
    m = Module()
    m.submodules.queue = q = kind(width=8, depth=5, **domains)
    return m, [q.w_data, q.w_en, q.w_rdy, q.w_level, q.r_data, q.r_en, q.r_rdy, q.r_level]


def memories():
    m = Module()
    m.submodules.ram = ram = memory.Memory(shape=16, depth=12, init=[1, 2, 0xBEEF])
    first, second = ram.write_port(granularity=8), ram.write_port(domain="other")
    reads = [ram.read_port(), ram.read_port(transparent_for=[first]), ram.read_port(domain="comb")]
    m.submodules.rom = rom = memory.Memory(shape=signed(5), depth=8, init=range(-4, 4))
    reads.append(rom.read_port())
    ports = [first.addr, first.data, first.en, second.addr, second.data, second.en, reads[0].en]
    return m, ports + [signal for port in reads for signal in (port.addr, port.data)]


def block_ram():
    m = Module()
    m.submodules.ram = ram = memory.Memory(shape=16, depth=256, init=[7], attrs={"ram_style": "block"})
    write = ram.write_port(granularity=8)
    read = ram.read_port(transparent_for=[write])
    return m, [write.addr, write.data, write.en, read.addr, read.data, read.en]


def crossings():
    m = Module()
    level = Signal(4)
    pulled = Signal()
    pulse = Signal()
    synchronized = Signal(4)
    released = Signal()
    in_reset = Signal()
    m.domains.reset_here = ClockDomain(local=True)
    m.d.comb += [ClockSignal("reset_here").eq(ClockSignal()), in_reset.eq(ResetSignal("reset_here"))]
    m.submodules.levels = cdc.FFSynchronizer(level, synchronized, o_domain="other", stages=3)
    m.submodules.edges = cdc.AsyncFFSynchronizer(pulled, released, async_edge="neg")
    m.submodules.resets = cdc.ResetSynchronizer(pulse, domain="reset_here")
    m.submodules.pulses = pulses = cdc.PulseSynchronizer("sync", "other")
    return m, [level, pulled, pulse, synchronized, released, in_reset, pulses.i, pulses.o]


def checksum(algorithm, width):
    m = Module()
    m.submodules.crc = c = algorithm(width).create()
    return m, [c.start, c.data, c.valid, c.crc, c.match_detected]


def buffers():
    m = Module()
    pads = [IOPort(2, name="pad"), IOPort(1, name="registered"), IOPort(3, name="led"), IOPort(1, name="button")]
    m.submodules.plain = plain = io.Buffer("io", io.SingleEndedPort(pads[0], invert=[True, False]))
    m.submodules.flops = flops = io.FFBuffer("io", io.SingleEndedPort(pads[1]))
    m.submodules.leds = leds = io.FFBuffer("o", io.SingleEndedPort(pads[2], direction="o"))
    m.submodules.buttons = buttons = io.Buffer("i", io.SingleEndedPort(pads[3], direction="i"))
    return m, pads + [plain.i, plain.o, plain.oe, flops.i, flops.o, flops.oe, leds.o, leds.oe, buttons.i]


class Operation(enum.Enum, shape=2):
    ADD = 0
    SUBTRACT = 1
    SHIFT = 2
    HOLD = 3


def control():
    m = Module()
    m.domains.sync = sync = ClockDomain(async_reset=True)
    operation = Signal(Operation)
    operand = Signal(signed(6))
    total = Signal(signed(8), init=-3)
    pair = Signal(data.StructLayout({"low": 3, "high": 2}))
    ripple = Signal(4)
    shared = Signal(4)
    stage = Signal(attrs={"ASYNC_REG": "TRUE"})
    idle = Signal()
    odd_name = Signal(name="3v3")
    nothing = Signal(0)
    with m.FSM() as machine:
        with m.State("IDLE"):
            with m.If(operand[0] & ~stage):
                m.next = "BUSY"
            with m.Elif(operand < -5):
                m.d.comb += pair.high.eq(operand)
        with m.State("BUSY"):
            with m.Switch(operation):
                with m.Case(Operation.ADD):
                    m.d.sync += total.eq(total + operand)
                with m.Case(Operation.SUBTRACT):
                    m.d.sync += total.eq(total - operand)
                with m.Case(Operation.SHIFT):
                    m.d.sync += total.bit_select(operand[:3], 2).eq(total >> operand[3:])
                with m.Default():
                    m.next = "DONE"
        with m.State("DONE"):
            m.d.comb += pair.low.eq(Array([1, operand, total, 5])[operation])
            m.next = "IDLE"
    with m.If(operand.matches("1--0--", 3)):  # each bit needs the one below it
        m.d.comb += [ripple[1:].eq(ripple[:-1] ^ total[:3]), ripple[0].eq(stage), shared[0].eq(odd_name)]
    m.d.sync += [stage.eq(operand[5]), shared[2:].eq(shared[:2] + 1)]
    m.d.comb += idle.eq(machine.ongoing("IDLE"))
    return m, [sync.clk, sync.rst, operation.as_value(), operand, total, pair.as_value(), ripple, shared, idle, odd_name, nothing]


def arithmetic():
    m = Module()
    a = Signal(signed(7))
    b = Signal(4)
    c = Signal(signed(3))
    values = [a + b, a - c, a * b, a // c, a % c, b // 3, -a, abs(a), a >> b, a << b[:2], a.rotate_left(2), a == b, a >= c,
              b.all(), a.xor(), ~b & a, Mux(b, a, c), a.word_select(b[:2], 3), (b > 2) | (c != 0) & ~a[0], b.replicate(2)]
    results = [Signal(value.shape(), name=f"result{i}") for i, value in enumerate(values)]
    m.d.comb += [result.eq(value) for result, value in zip(results, values)]
    return m, [a, b, c] + results


def properties():
    m = Module()
    value = Signal(signed(8))
    count = Signal(4)
    m.d.sync += count.eq(count + 1)
    with m.If(value[0]):
        m.d.sync += Print(Format("{:d} {:04x} {:b} |{:>6d}|{:<4d}| 100%", value, value.as_unsigned(), count, value, count))
    m.d.sync += Assert(value[:4] != 9, Format("nine at {}\n", count))
    with m.If(count == 3):
        m.d.comb += Cover(value == 7)
    return m, [value, count]


def instances():
    m = Module()
    a = Signal(4)
    y = Signal(8)
    m.submodules.vendor = Instance("VENDOR", p_OFFSET=-3, p_GAIN=1.5, p_NAME="up", p_MASK=C(5, 4), a_keep=1, i_a=~a, o_y=y)
    return m, [a, y]


VENDOR = """
module VENDOR #(parameter OFFSET = 0, GAIN = 0.0, NAME = "", MASK = 0) (input [3:0] a, output [7:0] y);
  assign y = NAME == "up" && GAIN == 1.5 && OFFSET < 0 ? (a ^ MASK) + OFFSET : 8'hxx;
endmodule
"""

DESIGNS = {
    "sync_fifo": lambda: queue(fifo.SyncFIFO),
    "sync_fifo_buffered": lambda: queue(fifo.SyncFIFOBuffered),
    "async_fifo": lambda: queue(fifo.AsyncFIFO, r_domain="sync", w_domain="other"),
    "async_fifo_buffered": lambda: queue(fifo.AsyncFIFOBuffered, r_domain="sync", w_domain="other"),
    "memories": memories,
    "block_ram": block_ram,
    "crossings": crossings,
    "crc32": lambda: checksum(crc.catalog.CRC32_ISO_HDLC, 8),
    "crc5": lambda: checksum(crc.catalog.CRC5_USB, 1),
    "buffers": buffers,
    "control": control,
    "arithmetic": arithmetic,
    "properties": properties,
    "instances": instances,
}

PORT = re.compile(r"^  (input|output|inout) (?:signed )?(\[-?\d+:0\] )?(\S+) ?;", re.M)


def bench(text):
    """Returns a bench for the first module of a text. It changes the data, and then each clock by itself."""
    lines, connections, clocks, stimuli, outputs = ["module bench;", "integer seed = 1;"], [], [], [], []
    for i, (direction, size, name) in enumerate(PORT.findall(text[:text.index("endmodule")])):
        if size.startswith("[-"):
            continue
        signal = f"port{i}"
        connections.append(f".{name} ({signal})")
        if direction != "input":
            lines.append(f"{'wire' if direction == 'output' else 'tri1'} {size}{signal};")
            outputs.append(signal)
            continue
        lines.append(f"reg {size}{signal};")
        if name.endswith("clk"):
            lines.append(f"initial {signal} = 0;")
            clocks.append(signal)
        else:
            stimuli.append(f"{signal} = $random(seed){' % 40 == 0' if name.endswith('rst') else ''};")
    show = f'#1 $display("{" %b" * len(outputs)}", {", ".join(outputs)});'
    ticks = [f"if ($random(seed) % 4) {clock} = 1; {show} {clock} = 0; #1;" for clock in clocks]
    lines += [f"top dut({', '.join(connections)});", "initial repeat (400) begin", "#1;", *stimuli, show, *ticks, "end", "endmodule"]
    return "\n".join(lines) + "\n"


def write(path, text):
    with open(path, "w") as file:
        file.write(text)


def main():
    os.environ["AMARANTH_USE_YOSYS"] = "system"
    write("vendor.v", VENDOR)
    for name, make in DESIGNS.items():
        for side, program in zip(["frontd", "yosys"], sys.argv[1:]):
            os.environ["YOSYS"] = program
            design, ports = make()
            text = verilog.convert(design, ports=ports, strip_internal_attrs=name == "crossings")
            write(f"{name}.{side}.v", text)
        write(f"{name}.bench.v", bench(text))
        print(name)


main()
