// Sentences.java in C++.
#include <antlr/CommonAST.hpp>
#include <antlr/CommonToken.hpp>
#include <antlr/TokenStreamException.hpp>

static antlr::RefToken token(char letter) { return antlr::RefToken(new antlr::CommonToken(letter - 'a' + 4, std::string(1, letter))); }

struct Tokens : antlr::TokenStream {
	std::istringstream in;
	Tokens(const std::string& letters) : in(letters) {}
	antlr::RefToken nextToken() {
		char c;
		return in.get(c) ? token(c) : antlr::RefToken(new antlr::CommonToken(1, "$"));
	}
};

static antlr::RefAST trees(std::istream& in) {
	antlr::RefAST parent(new antlr::CommonAST), last;
	for (char c; in.get(c) && c != ')';) {
		if (c == '(') last->setFirstChild(trees(in));
		else parent->addChild(last = antlr::RefAST(new antlr::CommonAST(token(c))));
	}
	return parent->getFirstChild();
}

template <class L, class P, class T> void sentences(const char* name, const char* path) {
	std::ifstream lines(path);
	for (std::string sentence; std::getline(lines, sentence);) {
		std::string letters;
		for (unsigned i = 0; i < sentence.size(); i++) {
			if (sentence[i] >= 'a') letters += sentence[i];
		}
		for (const char* kind = "LPT"; *kind; kind++) {
			std::cout << "== " << name << ' ' << *kind << ' ' << sentence << std::endl;
			std::istringstream in(*kind == 'T' ? sentence : letters);
			Tokens tokens(letters);
			antlr::ASTFactory factory;
			P parser(tokens);
			T walker;
			parser.initializeASTFactory(factory);
			walker.initializeASTFactory(factory);
			parser.setASTFactory(&factory);
			walker.setASTFactory(&factory);
			try {
				if (*kind == 'L') {
					L lexer(in);
					antlr::RefToken t;
					for (int n = 0; n < 20 && (t = lexer.nextToken())->getType() != 1; n++) std::cout << t->toString() << std::endl;
					continue;
				}
				if (*kind == 'P') parser.r0();
				else walker.r0(trees(in));
				antlr::RefAST tree = *kind == 'P' ? parser.getAST() : walker.getAST();
				std::cout << "tree" << (tree ? tree->toStringList() : "") << " before " << parser.LT(1)->getText() << std::endl;
			} catch (antlr::ANTLRException& e) {
				std::cout << "error: " << e.toString() << std::endl;
			}
		}
	}
}
