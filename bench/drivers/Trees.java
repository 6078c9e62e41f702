import antlr.collections.AST;

/** Writes trees with a node on each line, and a line with ")" after each node's children. */
final class Trees {
  static void append(StringBuilder text, AST first) {
    for (AST node = first; node != null; node = node.getNextSibling()) {
      text.append(node.getType()).append(' ').append(node.getText()).append('\n');
      append(text, node.getFirstChild());
      text.append(")\n");
    }
  }
}
