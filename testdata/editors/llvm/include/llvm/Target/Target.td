// An instruction of any target.
class Instruction {
  int Size = 0;
  string Asm = "";
}
