import antlr.collections.AST;

public class Features {
	public static void main(String[] args) throws Exception {
		FeatureParser parser = new FeatureParser(new FeatureLexer(System.in));
		parser.program();
		System.out.println(parser.notes);
		AST tree = parser.getAST();
		System.out.println(tree.toStringList());
		FeatureWalker walker = new FeatureWalker();
		walker.program(tree);
		System.out.println(walker.getAST().toStringList());
	}
}
