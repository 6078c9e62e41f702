#include "FeatureLexer.hpp"
#include "FeatureParser.hpp"
#include "FeatureWalker.hpp"

int main() {
	antlr::ASTFactory factory("Node", Node::factory);
	outer::inner::FeatureLexer lexer(std::cin);
	outer::inner::FeatureParser parser(lexer);
	outer::inner::FeatureWalker walker;
	parser.initializeASTFactory(factory);
	parser.setASTFactory(&factory);
	walker.setASTFactory(&factory);
	try {
		parser.program();
		if (!parser.getAST()) return 1;
		std::cout << parser.getAST()->toStringList() << std::endl;
		walker.program(RefNode(parser.getAST()));
		if (!walker.getAST()) return 2;
		std::cout << walker.getAST()->toStringList() << std::endl;
	} catch (antlr::ANTLRException& e) {
		std::cout << e.toString() << std::endl;
	}
}
