#ifndef NODE_HPP
#define NODE_HPP

#include <antlr/CommonAST.hpp>

struct Node : antlr::CommonAST {
	static antlr::RefAST factory() { return antlr::RefAST(new Node); }
};
typedef antlr::ASTRefCount<Node> RefNode;

struct CallNode : Node {
	static antlr::RefAST factory() { return antlr::RefAST(new CallNode); }
	std::string toString() const { return "[" + getText() + "]"; }
};
typedef antlr::ASTRefCount<CallNode> RefCallNode;

struct Notes {
	void add(const std::string& note, int n = 0) { std::cout << note << ' ' << n << std::endl; }
};

#endif
