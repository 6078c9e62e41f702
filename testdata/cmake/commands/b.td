def b;
