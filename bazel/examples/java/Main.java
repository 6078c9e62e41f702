package sum;

import antlr.ANTLRException;
import java.io.StringReader;

public final class Main {
  public static void main(String[] args) throws ANTLRException {
    SumLexer lexer = new SumLexer(new StringReader(String.join(" ", args)));
    System.out.println(new SumParser(lexer).sum());
  }
}
