/** Stands in for the example's own driver, which prints in a window. */
public class Headless {
	public static void main(String[] args) throws Exception {
		UnicodeLexer lexer = new UnicodeLexer(new java.io.InputStreamReader(System.in, "SJIS"));
		for (antlr.Token t; (t = lexer.nextToken()).getType() != antlr.Token.EOF_TYPE;) System.out.println(t);
	}
}
