class Sums extends Parser;
sum : atom (PLUS atom)* EOF ;
atom : INT ;
