# Every form of statement, for round trips and as a seed for fuzzing.
autoidx 42
attribute \text "tab\t quote\" slash\\ octal\101\1 r\r"
attribute \short 8'x1
attribute \padded 8'10
attribute \cut 2'1101
attribute \none 3'
attribute \least -2147483648
module \all
  parameter \BARE
  parameter \DEFAULT 4'z-m0
  wire width 4 upto offset -2 input 1 signed \a
  wire	width 2 output 2 \y # a comment
  wire inout 3 \é#"odd{name}
  wire width 0 \empty
  wire width 8 $t
  attribute \kept 1
  memory width 2 size 4 offset 1 \m
  attribute \on_cell 1
  cell \elsewhere $c
    parameter signed \S -1
    parameter real \R "1.5"
    parameter \T "text"
    connect \nested { { \a [3] 2'01 } [2:1] { } \a } [4:1] [2:0]
    connect \integer -2
    connect \string "ab"
  end
  attribute \on_process 1
  process $p
    assign $t [1:0] 2'00
    attribute \on_switch 1
    switch \a [1:0]
      attribute \on_case 1
      case 2'1- , 2'01
        switch \a [3]
          case 1'1
            assign $t [0] \a [2]
        end
        assign $t [1:0] 2'10
      case
    end
    switch { }
    end
    assign $t [3:2] \a [3:2]
    sync posedge \a [0]
      update \y $t [1:0]
      attribute \on_write 1
      memwr \m \a [1:0] $t [1:0] 2'11 0'x
    sync low \a [1]
    sync high \a [1]
    sync negedge \a [1]
    sync edge \a [1]
    sync always
    sync global
    sync init
      update \y 2'01
  end
  connect $t [7:4] \a
end
