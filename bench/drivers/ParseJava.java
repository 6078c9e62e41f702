import java.io.BufferedReader;
import java.io.FileReader;

/** Prints the tree of a Java file. */
public class ParseJava {
  public static void main(String[] args) throws Exception {
    JavaLexer lexer = new JavaLexer(new BufferedReader(new FileReader(args[0])));
    JavaRecognizer parser = new JavaRecognizer(lexer);
    parser.compilationUnit();
    StringBuilder text = new StringBuilder();
    Trees.append(text, parser.getAST());
    System.out.print(text);
  }
}
