class Register<string name, bits<4> number, int size = 32> {
  string Name = name;
  bits<4> Number = number;
  int Size = size;
  bit Reserved = false;
  list<Register> Aliases = [];
  code Check = [{ return true; }];
  string Comment = ?;
}

class Set {
  dag Elements;
}

class GenericTable;
class SearchIndex;
class SearchableTable;

class GenericEnum {
  string FilterClass;
  string NameField;
  string ValueField;
}
