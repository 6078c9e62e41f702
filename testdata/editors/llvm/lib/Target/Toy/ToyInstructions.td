defm ADD : Arithmetic<"add", 2>;
def Alias { string Note = "é😀"; Instruction Of = ADDrr; }
