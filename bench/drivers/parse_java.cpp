// Prints the tree of a Java file, as ParseJava.java does.
#include <fstream>
#include <iostream>

#include "JavaLexer.hpp"
#include "JavaRecognizer.hpp"

static void print(antlr::RefAST first) {
  for (antlr::RefAST node = first; node; node = node->getNextSibling()) {
    std::cout << node->getType() << ' ' << node->getText() << '\n';
    print(node->getFirstChild());
    std::cout << ")\n";
  }
}

int main(int, char **argv) {
  std::ios::sync_with_stdio(false);
  std::ifstream file(argv[1]);
  JavaLexer lexer(file);
  JavaRecognizer parser(lexer);
  antlr::ASTFactory factory;
  parser.initializeASTFactory(factory);
  parser.setASTFactory(&factory);
  parser.compilationUnit();
  print(parser.getAST());
}
