header { #include <cstdlib> }
options { language = "Cpp"; }

class ProductParser extends SumParser;

term returns [long value] { long next; } : value=atom (STAR next=atom { value *= next; })* ;
