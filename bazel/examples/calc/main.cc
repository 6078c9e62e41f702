#include <iostream>

#include "calc/CalcLexer.hpp"
#include "calc/ProductParser.hpp"

int main() {
  CalcLexer lexer(std::cin);
  ProductParser parser(lexer);
  try {
    std::cout << parser.line() << '\n';
  } catch (const antlr::ANTLRException& e) {
    std::cerr << e.toString() << '\n';
    return 1;
  }
}
