"""Writes the files of a build for an iCE40 board to the folder build. The variable YOSYS says what makes the Verilog among them."""

from amaranth import *
from amaranth.build import Attrs, Clock, Pins, Resource
from amaranth.lib import io, memory
from amaranth.vendor import SiliconBluePlatform


class Board(SiliconBluePlatform):
    device = "iCE40HX1K"
    package = "TQ144"
    default_clk = "clk"
    connectors = []
    resources = [
        Resource("clk", 0, Pins("21", dir="i"), Clock(12e6), Attrs(GLOBAL=True, IO_STANDARD="SB_LVCMOS")),
        Resource("leds", 0, Pins("99 98 97 96", dir="o"), Attrs(IO_STANDARD="SB_LVCMOS")),
        Resource("button", 0, Pins("95", dir="i"), Attrs(IO_STANDARD="SB_LVCMOS")),
    ]


class Recorder(Elaboratable):
    def elaborate(self, platform):
        m = Module()
        m.submodules.leds = leds = io.FFBuffer("o", platform.request("leds", dir="-"))
        m.submodules.button = button = io.Buffer("i", platform.request("button", dir="-"))
        m.submodules.ram = ram = memory.Memory(shape=4, depth=1024, init=[])
        write, read, time = ram.write_port(), ram.read_port(), Signal(20)
        m.d.sync += time.eq(time + 1)
        m.d.comb += [write.addr.eq(time[10:]), write.data.eq(time), write.en.eq(button.i), read.addr.eq(time), leds.o.eq(read.data)]
        return m


Board().build(Recorder(), do_build=False, debug_verilog=True).extract("build")
