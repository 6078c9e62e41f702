package library

// A family is types with the same ports and parameters. In both lists a word is
// NAME or NAME:WIDTH, and ">" marks an output. A port with no width has one bit.
// A width is a product such as WIDTH*2^S_WIDTH, or "?" if any will do. The
// parameters in a width need not be listed. So "A:WIDTH S >Y:WIDTH" has the
// inputs A and S, the output Y, and the parameter WIDTH.
type family struct {
	types, ports, parameters string
	timing                   Timing
	sameSign                 bool
}

const (
	unary      = "A:A_WIDTH >Y:Y_WIDTH"
	binary     = "A:A_WIDTH B:B_WIDTH >Y:Y_WIDTH"
	bothSigns  = "A_SIGNED B_SIGNED"
	memoryRead = "CLK EN ADDR:ABITS >DATA:WIDTH"
	memoryPort = "MEMID CLK_ENABLE CLK_POLARITY "
	memoryAll  = "RD_CLK:RD_PORTS RD_EN:RD_PORTS RD_ADDR:RD_PORTS*ABITS >RD_DATA:RD_PORTS*WIDTH " +
		"WR_CLK:WR_PORTS WR_EN:WR_PORTS*WIDTH WR_ADDR:WR_PORTS*ABITS WR_DATA:WR_PORTS*WIDTH"
	memoryShape = "MEMID SIZE OFFSET INIT RD_CLK_ENABLE RD_CLK_POLARITY WR_CLK_ENABLE WR_CLK_POLARITY "
	pathDelay   = "FULL SRC_DST_PEN SRC_DST_POL T_RISE_MIN T_RISE_TYP T_RISE_MAX T_FALL_MIN T_FALL_TYP T_FALL_MAX "
	triggered   = "TRG:TRG_WIDTH EN ARGS:ARGS_WIDTH"
	formatted   = "FORMAT PRIORITY TRG_ENABLE TRG_POLARITY "
)

var families = []family{
	{"$not $pos", unary, "A_SIGNED", Bitwise, false},
	{"$neg $logic_not $reduce_and $reduce_or $reduce_xor $reduce_xnor $reduce_bool", unary, "A_SIGNED", Combinational, false},
	{"$and $or $xor $xnor", binary, bothSigns, Bitwise, true},
	{"$lt $le $eq $ne $eqx $nex $ge $gt $add $sub $mul $div $mod $divfloor $modfloor", binary, bothSigns, Combinational, true},
	{"$shl $shr $sshl $sshr $shift $shiftx $pow $logic_and $logic_or", binary, bothSigns, Combinational, false},
	{"$buf", "A:WIDTH >Y:WIDTH", "", Bitwise, false},
	{"$bweqx", "A:WIDTH B:WIDTH >Y:WIDTH", "", Bitwise, false},
	{"$mux", "A:WIDTH B:WIDTH S >Y:WIDTH", "", Bitwise, false},
	{"$bwmux", "A:WIDTH B:WIDTH S:WIDTH >Y:WIDTH", "", Bitwise, false},
	{"$pmux", "A:WIDTH B:WIDTH*S_WIDTH S:S_WIDTH >Y:WIDTH", "", Bitwise, false},
	{"$bmux", "A:WIDTH*2^S_WIDTH S:S_WIDTH >Y:WIDTH", "", Combinational, false},
	{"$demux", "A:WIDTH S:S_WIDTH >Y:WIDTH*2^S_WIDTH", "", Combinational, false},
	{"$tribuf", "A:WIDTH EN >Y:WIDTH", "", Bitwise, false},
	{"$slice", unary, "OFFSET", Combinational, false},
	{"$concat", "A:A_WIDTH B:B_WIDTH >Y:?", "", Combinational, false},
	{"$lut", "A:WIDTH >Y", "LUT", Combinational, false},
	{"$sop", "A:WIDTH >Y", "DEPTH TABLE", Combinational, false},
	{"$alu", "A:A_WIDTH B:B_WIDTH CI BI >X:Y_WIDTH >Y:Y_WIDTH >CO:Y_WIDTH", bothSigns, Combinational, true},
	{"$lcu", "P:WIDTH G:WIDTH CI >CO:WIDTH", "", Combinational, false},
	{"$fa", "A:WIDTH B:WIDTH C:WIDTH >X:WIDTH >Y:WIDTH", "", Combinational, false},
	{"$macc", binary, "CONFIG CONFIG_WIDTH", Combinational, false},
	{
		"$macc_v2", "A:? B:? C:? >Y:Y_WIDTH",
		"NPRODUCTS NADDENDS PRODUCT_NEGATED ADDEND_NEGATED A_SIGNED B_SIGNED C_SIGNED A_WIDTHS B_WIDTHS C_WIDTHS", Combinational, false,
	},

	{"$_BUF_ $_NOT_", "A >Y", "", Combinational, false},
	{"$_AND_ $_NAND_ $_OR_ $_NOR_ $_XOR_ $_XNOR_ $_ANDNOT_ $_ORNOT_ $equiv", "A B >Y", "", Combinational, false},
	{"$_MUX_ $_NMUX_", "A B S >Y", "", Combinational, false},
	{"$_MUX4_", "A B C D S T >Y", "", Combinational, false},
	{"$_MUX8_", "A B C D E F G H S T U >Y", "", Combinational, false},
	{"$_MUX16_", "A B C D E F G H I J K L M N O P S T U V >Y", "", Combinational, false},
	{"$_AOI3_ $_OAI3_", "A B C >Y", "", Combinational, false},
	{"$_AOI4_ $_OAI4_", "A B C D >Y", "", Combinational, false},
	{"$_TBUF_", "A E >Y", "", Combinational, false},

	{"$memrd", memoryRead, memoryPort + "TRANSPARENT", Opaque, false},
	{
		"$memrd_v2", memoryRead + " ARST SRST",
		memoryPort + "TRANSPARENCY_MASK COLLISION_X_MASK CE_OVER_SRST ARST_VALUE:WIDTH SRST_VALUE:WIDTH INIT_VALUE:WIDTH", Opaque, false,
	},
	{"$memwr", "CLK EN:WIDTH ADDR:ABITS DATA:WIDTH", memoryPort + "PRIORITY", Opaque, false},
	{"$memwr_v2", "CLK EN:WIDTH ADDR:ABITS DATA:WIDTH", memoryPort + "PORTID PRIORITY_MASK", Opaque, false},
	{"$meminit", "ADDR:ABITS DATA:WIDTH*WORDS", "MEMID PRIORITY", Opaque, false},
	{"$meminit_v2", "ADDR:ABITS DATA:WIDTH*WORDS EN:WIDTH", "MEMID PRIORITY", Opaque, false},
	{"$mem", memoryAll, memoryShape + "RD_TRANSPARENT", Opaque, false},
	{
		"$mem_v2", memoryAll + " RD_ARST:RD_PORTS RD_SRST:RD_PORTS",
		memoryShape + "RD_TRANSPARENCY_MASK RD_COLLISION_X_MASK RD_WIDE_CONTINUATION RD_CE_OVER_SRST " +
			"RD_ARST_VALUE RD_SRST_VALUE RD_INIT_VALUE WR_PRIORITY_MASK WR_WIDE_CONTINUATION", Opaque, false,
	},
	{
		"$fsm", "CLK ARST CTRL_IN:CTRL_IN_WIDTH >CTRL_OUT:CTRL_OUT_WIDTH",
		"NAME CLK_POLARITY ARST_POLARITY STATE_BITS STATE_NUM STATE_NUM_LOG2 STATE_RST STATE_TABLE TRANS_NUM TRANS_TABLE", Opaque, false,
	},

	{"$assert $assume $live $fair $cover", "A EN", "", Opaque, false},
	{"$check", triggered + " A", formatted + "FLAVOR", Opaque, false},
	{"$print", triggered, formatted, Opaque, false},
	{"$initstate", ">Y", "", Opaque, false},
	{"$anyconst $anyseq $allconst $allseq $input_port", ">Y:WIDTH", "", Opaque, false},
	{"$anyinit $ff", "D:WIDTH >Q:WIDTH", "", Opaque, false},
	{"$_FF_", "D >Q", "", Opaque, false},
	{"$future_ff", "A:WIDTH >Y:WIDTH", "", Opaque, false},
	{"$connect", "A:WIDTH B:WIDTH", "", Opaque, false},
	{"$set_tag", "A:WIDTH SET:WIDTH CLR:WIDTH >Y:WIDTH", "TAG", Opaque, false},
	{"$get_tag $original_tag", "A:WIDTH >Y:WIDTH", "TAG", Opaque, false},
	{"$overwrite_tag", "A:WIDTH SET:WIDTH CLR:WIDTH", "TAG", Opaque, false},
	{"$scopeinfo", "", "TYPE", Opaque, false},
	{"$specify2", "EN SRC:SRC_WIDTH DST:DST_WIDTH", pathDelay, Opaque, false},
	{"$specify3", "EN SRC:SRC_WIDTH DST:DST_WIDTH DAT:DST_WIDTH", pathDelay + "EDGE_EN EDGE_POL DAT_DST_PEN DAT_DST_POL", Opaque, false},
	{
		"$specrule", "SRC_EN DST_EN SRC:SRC_WIDTH DST:DST_WIDTH",
		"TYPE SRC_PEN SRC_POL DST_PEN DST_POL T_LIMIT_MIN T_LIMIT_TYP T_LIMIT_MAX T_LIMIT2_MIN T_LIMIT2_TYP T_LIMIT2_MAX", Opaque, false,
	},
}
