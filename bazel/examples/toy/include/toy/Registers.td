#ifndef TOY_REGISTERS
#define TOY_REGISTERS

class Register<int number> {
  bits<3> Encoding = number;
  string AsmName = "r" # number;
}

class RegisterClass<list<Register> members> {
  list<Register> Members = members;
}

defset list<Register> AllRegisters = {
  foreach n = 0...7 in
    def R # n : Register<n>;
}

def GPR : RegisterClass<AllRegisters>;

#endif // TOY_REGISTERS
