/* Five tables in one step. The first and second are the ulcer table, the third has its groups
   exchanged, and the last two are made up. */
data study;
  array old {4} a1-a4;
  array new {4} b1-b4;
  array minscr {4};
  array maxscr {4};
  input a1-a4 / b1-b4;
  %ksw(n_lev=4, treat0=old, treat1=new, minscore=minscr, maxscore=maxscr,
       min_t=min_t, max_t=max_t);
  put minscr(*)= min_t= / maxscr(*)= max_t=;
datalines;
12 10 4 6
5 8 8 11
12 10 4 6
5 8 8 11
5 8 8 11
12 10 4 6
5 4 9 1
5 6 1 9
20 9 4 2
6 8 10 12
;
run;
