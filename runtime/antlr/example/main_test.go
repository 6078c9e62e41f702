package main

import "fmt"

func Example() {
	for _, program := range []string{"let x = 1_000; -(x + 1) * 4;", "1 +\n\t* 2;", "let 3 = 4;", "1 ? 2;"} {
		if err := calculate(program); err != nil {
			fmt.Println(err)
		}
	}
	// Output:
	// ( let x 1000 ) ( * ( negate ( + x 1 ) ) 4 )
	// 1000
	// -4004
	// line 2:9: unexpected token: *
	// line 1:5: expecting a name, found '3'
	// line 1:3: unexpected char: '?'
}
