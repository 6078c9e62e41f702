import antlr.CommonToken;
import antlr.Token;
import antlr.TokenStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;

/** Prints the tree of each line of a file. A line has the rule to start at, and then the names of the tokens. */
public class ParseSentences {
  public static void main(String[] args) throws Exception {
    StringBuilder text = new StringBuilder();
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      Iterator<String> words = Arrays.asList(line.split(" ")).iterator();
      String rule = words.next();
      TokenStream tokens = () -> words.hasNext() ? token(words.next()) : new CommonToken(Token.EOF_TYPE, "");
      Made parser = new Made(tokens);
      Made.class.getMethod(rule).invoke(parser);
      Trees.append(text, parser.getAST());
    }
    System.out.print(text);
  }

  private static Token token(String name) {
    return new CommonToken(Arrays.asList(Made._tokenNames).indexOf(name), name);
  }
}
