\\ PARI's answers. An empty line ends each definition. Elements are written as in rings.py.
over(description) =
  RING = description;
  if(type(RING) == "t_VEC" && #RING[2], GENERATOR = ffgen(Polrev(RING[2], 'a) * Mod(1, RING[1]), 'a));

decode(v) =
  if(RING === 0, return(v));
  my(p = RING[1]);
  if(!p, return(Polrev(v[^1]) / v[1]));
  if(!#RING[2], return(Polrev(v) * Mod(1, p)));
  Polrev([subst(Pol(digits(c, p)), 'x, GENERATOR) * GENERATOR^0 | c <- v]);

encode(f) =
  if(RING === 0, return(f));
  my(p = RING[1], v = if(f == 0, [], Vecrev(f)));
  if(!p, my(d = denominator(v)); return(concat([d], v * d)));
  if(!#RING[2], return(lift(v * Mod(1, p))));
  [subst((c * GENERATOR^0).pol, 'a, p) | c <- v];

table(v) = matrix(#v, #v[1], i, j, decode(v[i][j]));

rows(M) = vector(if(#M, #M~), i, vector(#M, j, encode(M[i, j])));

\\ PARI's forms are by columns, and end in their pivots.
mirrored(M) = my([m, n] = matsize(M)); matrix(n, m, i, j, M[m + 1 - j, n + 1 - i]);

ask_product(A, B) = rows(table(A) * table(B));

ask_det(A) = encode(matdet(table(A)));

ask_rank(A) = matrank(table(A));

ask_hermite(A) = rows(mirrored(mathnf(mirrored(table(A)))));

ask_hermite_by_lll(A) = rows(mirrored(mathnf(mirrored(table(A)), 4)[1]));

ask_factors(A) =
  if(RING === 0, return(vecsort([d | d <- matsnf(table(A)), d])));
  my(M = table(A), [m, n] = matsize(M), k = max(m, n));
  M = matrix(k, k, i, j, if(i <= m && j <= n, M[i, j], 0 * M[1, 1]));
  [encode(d / pollead(d)) | d <- vecsort([d | d <- matsnf(M), d], d -> poldegree(d))];

ask_howell(A, n) = rows(mirrored(matimagemod(mirrored(table(A)), n)));

ask_power(A, k, n) =
  my(N = decode(n), M = table(A));
  if(!k || N == 1, return('pass));
  rows(apply(a -> if(type(a) == "t_POLMOD" || RING === 0, lift(a), a), (M * Mod(1, N))^k));

ask_charpoly(A, p) = Vecrev(lift(charpoly(table(A) * if(p, Mod(1, p), 1))));

ask_minpoly(A, p) = Vecrev(lift(minpoly(table(A) * if(p, Mod(1, p), 1))));

ask_is_lll(A, top, bottom) =
  my(B = table(A), Q = qfgaussred(B * B~));
  for(j = 2, #Q,
    for(i = 1, j - 1, if(abs(Q[i, j]) > 51 / 100, return(0)));
    if(Q[j, j] < (top / bottom - Q[j - 1, j]^2) * Q[j - 1, j - 1], return(0)));
  1;

\\ Its search is in floats, and lists all vectors below a bound: it needs a basis of even lengths.
\\ A closest vector is a short one, with a last coordinate ±1, of Kannan's embedding. One that
\\ is nearer than half of the least orthogonal length has no rival.
ask_distance(A, target, bound) =
  my(B = table(A)~, G, lengths, c, outside, weight, E);
  B *= qflll(B); G = B~ * B; lengths = qfgaussred(G); lengths = vector(#G, i, lengths[i, i]);
  if(#G <= 8 && vecmax(lengths) > 64 * vecmin(lengths), return('pass));
  if(type(target) == "t_INT", return(vecmin([qfeval(G, v) | v <- below(G, bound)])));
  c = matsolve(G, B~ * target~); outside = norml2(target) - qfeval(G, c); c -= round(c);
  if(4 * (bound - outside) < vecmin(lengths), return(bound));
  if(!c, return(outside));
  weight = (bound - outside) / 4; E = matconcat([G, -G * c; -c~ * G, qfeval(G, c) + weight]);
  outside - weight + vecmin([qfeval(E, v) | v <- below(E, 5 * weight), abs(v[#v]) == 1]);

below(G, bound) =
  if(denominator(G) * denominator(bound) == 1 && bound < 2^30, return(Vec(qfminim(G, bound)[3])));
  localprec(77); Vec(qfminim(G * 1. / bound, 1.000001, , 2)[3]);
