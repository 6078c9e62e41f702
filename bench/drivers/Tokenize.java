import antlr.Token;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prints the type and the length of each token in a file of big-endian 16-bit characters. */
public class Tokenize {
  public static void main(String[] args) throws Exception {
    // A charset's decoder would replace the characters that are halves of surrogate pairs.
    byte[] bytes = Files.readAllBytes(Path.of(args[0]));
    String text = ByteBuffer.wrap(bytes).asCharBuffer().toString();
    Made lexer = new Made(new StringReader(text));
    for (Token token = lexer.nextToken(); token.getType() != Token.EOF_TYPE; token = lexer.nextToken()) {
      System.out.println(token.getType() + " " + token.getText().length());
    }
  }
}
