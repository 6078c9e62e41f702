// Directives inside statements, and a region that is not TableGen.

class Item<list<int> l> { list<int> L = l; }

def item : Item<[1,
#ifdef ABSENT
  2,
#else
  3,
#endif
include "elements.inc"
]>;

#ifdef ABSENT
This is "prose [{ with stray @ marks.
#ifdef NESTED
#else
#endif
#endif

let L = [9] in
#ifndef ABSENT
def chosen : Item<[1]>;
#endif
def untouched : Item<[1]>;

def text { code C = [{
#endif
}]; }
