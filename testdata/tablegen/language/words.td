// The edges of words in patterns, and a dump that looks for a def which is not there.
class Unit;
def here : Unit;
dump "gone: " # !exists<Unit>("gone") # ", here: " # !exists<Unit>("here");

defvar subjects = ["", "bar", "foo bar", "foobar", "bar_", "bar-", "a b", "-", "b2 a"];
class Matches<string pattern> { list<bit> Of = !foreach(s, subjects, !match(s, pattern)); }
def whole : Matches<"[[:<:]]bar[[:>:]]">;
def startOnly : Matches<"[[:<:]]">;
def startBeforeSpace : Matches<"[[:<:]] ">;
def endBeforeLetter : Matches<"[[:>:]]b">;
def inGroups : Matches<"^((foo|a)[[:>:]].)([[:<:]]b|x).*$">;
def repeated : Matches<"([[:<:]][a-z0-9]+[[:>:]] ?){2}">;
