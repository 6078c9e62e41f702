public class CallNode extends antlr.CommonAST {
	public String toString() { return "[" + getText() + "]"; }
}
