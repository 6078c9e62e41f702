import antlr.*;
import antlr.collections.AST;
import java.io.*;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.*;

/**
 * Runs the random grammars in the packages args[1:] on each line of the file args[0]. A letter is a character
 * to the lexer, a token to the parser and a node to the tree parser, whose children are in parentheses.
 */
public class Sentences {
	static int type(char letter) { return letter - 'a' + 4; }

	static void lex(String name, String letters) throws Exception {
		TokenStream lexer = (TokenStream) Class.forName(name + ".L").getConstructor(Reader.class).newInstance(new StringReader(letters));
		try {
			Token t;
			for (int n = 0; n < 20 && (t = lexer.nextToken()).getType() != Token.EOF_TYPE; n++) {
				System.out.println("token " + t.getType() + " <" + t.getText().replace("\uffff", "") + ">");
			}
		} catch (TokenStreamException e) {
			System.out.println("error: " + e.getMessage());
		}
	}

	static void parse(String name, String letters) throws Exception {
		int[] next = {0};
		TokenStream tokens = () -> {
			int i = next[0]++;
			return i < letters.length() ? new CommonToken(type(letters.charAt(i)), letters.substring(i, i + 1)) : new CommonToken(Token.EOF_TYPE, "$");
		};
		Parser parser = (Parser) Class.forName(name + ".P").getConstructor(TokenStream.class).newInstance(tokens);
		parser.getClass().getMethod("r0").invoke(parser);
		System.out.println("tree" + (parser.getAST() == null ? "" : parser.getAST().toStringList()) + " before " + parser.LT(1).getText());
	}

	static AST trees(Reader in) throws IOException {
		AST parent = new CommonAST(), last = null;
		for (int c; (c = in.read()) >= 0 && c != ')';) {
			if (c == '(') last.setFirstChild(trees(in));
			else parent.addChild(last = new CommonAST(new CommonToken(type((char) c), String.valueOf((char) c))));
		}
		return parent.getFirstChild();
	}

	static void walk(String name, String sentence) throws Exception {
		TreeParser walker = (TreeParser) Class.forName(name + ".T").getConstructor().newInstance();
		walker.getClass().getMethod("r0", AST.class).invoke(walker, trees(new StringReader(sentence)));
		System.out.println("tree" + (walker.getAST() == null ? "" : walker.getAST().toStringList()));
	}

	public static void main(String[] args) throws Exception {
		System.setOut(new PrintStream(new BufferedOutputStream(System.out), false, "UTF-8"));
		System.setErr(System.out);
		for (int i = 1; i < args.length; i++) {
			for (String sentence : Files.readAllLines(Paths.get(args[0]))) {
				String letters = sentence.replaceAll("[()]", "");
				for (String kind : new String[] {"L", "P", "T"}) {
					System.out.println("== " + args[i] + " " + kind + " " + sentence);
					try {
						if (kind.equals("L")) lex(args[i], letters);
						else if (kind.equals("P")) parse(args[i], letters);
						else walk(args[i], sentence);
					} catch (InvocationTargetException e) {
						System.out.println("error: " + e.getCause().getMessage());
					}
				}
			}
		}
		System.out.flush();
	}
}
