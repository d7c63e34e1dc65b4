<?xml version="1.0" encoding="utf-8"?>
<testsuites name="tristable" tests="82" failures="0" errors="0">
  <testsuite name="tristable" tests="82" failures="0" errors="0" skipped="10">
    <testcase classname="tristable" name="appendix-b-example">
      <system-out>The class table at n = 2 has no stable marriage under any order of its tiers.
proved; 1 case; every order, n = 2</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-1">
      <system-out>With at most n/4 families in A1×B1×D1, at least n/4 women of A1 are in other families.
proved; 337 cases; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-2">
      <system-out>With at most n/4 families in A1×B1×D1 and ins &lt; n³/128, at least 3n/8 lie in A2×B2×D1.
refuted; 1 case; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12
n = 4, ins = 0, and the families in A1×B1×D1, A1×B2×D2 and A2×B2×D1 number 1, 1 and 1
From the folder of this file: tristable replay witnesses/appendix-b-step-2.json</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-3">
      <system-out>With at most n/4 families in A1×B1×D1 and at least 3n/8 in A2×B2×D1, at most n/8 lie in A1×B2×D2, and at least n/8 women of A1 are at the bottom of their lists.
proved; 39 cases; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 16</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-4">
      <system-out>With at most n/8 families in A1×B2×D2 and at least n/8 women of A1 at the bottom, n/8 women, 3n/8 men and 3n/8 dogs all gain by A1×B2×D2.
proved; 205 cases; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-5">
      <system-out>With more than n/4 families in A1×B1×D1, fewer than n/4 lie in A2×B2×D1.
proved; 122 cases; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 16</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-6">
      <system-out>With more than n/4 families in A1×B1×D1 and ins &lt; n³/128, more than 3n/8 lie in A1×B2×D2: inequality (4).
refuted; 1 case; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12
n = 14, ins = 16, and the families in A1×B1×D1, A1×B2×D2 and A2×B2×D1 number 4, 3 and 3
From the folder of this file: tristable replay witnesses/appendix-b-step-6.json</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-7">
      <system-out>With more than n/4 families in A1×B1×D1, at most 3n/8 lie in A1×B2×D2, against (4).
proved; 122 cases; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 16</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.3-construction">
      <system-out>Under any order of its tiers, every marriage of the class table has ins ≥ n³/128.
refuted; 2 cases; every order and every marriage, even n ≤ 8
ins is 0, below the bound 1/2
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6
From the folder of this file: tristable replay witnesses/theorem-3.3-construction.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.3-inconsistent">
      <system-out>For even n ≤ 16, no order of the class table's tiers is consistent.
proved; 8 cases; every order, even n ≤ 16</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-1">
      <system-out>A perfect 3DM gives a marriage of the paper's embedding that is stable under every order.
held; 1,000 cases; samples of 3DM-3 instances with a perfect matching, m = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-counting">
      <system-out>In the paper's embedding, at least 2(m − opt) women are married below their top three.
held; 1,000 cases, 80% without a perfect matching; samples of 3DM-3 instances, m = 1 to 4; 3DM-3 instances without a perfect matching, m = 2 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-restriction">
      <system-out>In the paper's embedding, the women below their top three and their partners have the class table's preferences, equal halves included.
refuted; 1 case; samples of marriages for 3DM-3 instances without a perfect matching, m = 2, filtered
the 12 families below the top three do not follow the class table
From the folder of this file: tristable replay witnesses/lemma-3.4-restriction.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-2">
      <system-out>If opt ≤ cm, every marriage of the paper's embedding has ins ≥ (1 − c)³n³/3456.
refuted; 1 case; samples of 3DM-3 instances without a perfect matching, m = 2, filtered
ins is 0, below the bound 1/16
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction
From the folder of this file: tristable replay witnesses/lemma-3.4-2.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.1-equivalence">
      <system-out>MSM = n³ exactly when MSS = n.
held; 1,000 cases, 61% unsolvable; samples of 3GSM profiles, n = 1 to 6; 3GSM profiles with no stable marriage, n = 4 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.1-transfer">
      <system-out>n³ − MSM ≤ 3n²(n − MSS).
held; 1,000 cases, 56% unsolvable; samples of 3GSM profiles, n = 1 to 6; 3GSM profiles with no stable marriage, n = 4 to 6; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1-two-marks">
      <system-out>Some triple is in the top n²/3 + 1 of two of its members.
held; 1,000 cases; samples of 3GSM profiles, n = 1 to 6; 3GSM profiles, n = 7 to 12; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1">
      <system-out>Some triple t has |S(t)| ≥ 4n²/3 − n − 1.
held; 1,012 cases; max |S| of every profile with 1 &lt; n ≤ 3, by SAT, and for other n by the handshake, on paper; the balanced profile of each n ≤ 12; samples of 3GSM profiles, n = 1 to 6; 3GSM profiles, n = 7 to 12; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.2">
      <system-out>stab(AMSM) is at least the sum of Lemma 4.1's bounds, and at least 4/9 of MSM.
held; 1,000 cases; stab(greedy)/MSM of every profile with 1 &lt; n ≤ 3, by SAT, and for other n by the handshake, on paper; samples of 3GSM profiles, n = 1 to 3; 3GSM profiles, n = 4 to 6; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="amsm-prefix-unstable">
      <system-out>For some profile, the first two families of AMSM contain a blocking triple.
proved; 1 case; samples of 3GSM profiles, n = 2 to 5
From the folder of this file: tristable replay witnesses/amsm-prefix-unstable.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-c.1">
      <system-out>In 3PSA some triple has |S| ≥ 6n² − 15n + 10.
held; 1,000 cases; max |S| of every profile with 1 &lt; n ≤ 2, by SAT, and for other n by the handshake, on paper; samples of 3PSA profiles, n = 1 to 3; 3PSA profiles, n = 4 to 7; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.5">
      <system-out>stab(ASA) is at least the sum of Lemma C.1's bounds, and at least 4/9 of MSM.
held; 1,000 cases; stab(greedy)/MSM of every profile with 1 &lt; n ≤ 2, by SAT, and for other n by the handshake, on paper; samples of 3PSA profiles, n = 1 to 3; 3PSA profiles, n = 4 to 6; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="remark-2.1">
      <system-out>3GSM is 3PSA with only the mixed triples acceptable: the same stable submarriages.
held; 1,000 cases; samples of 3GSM profiles, n = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-embedding">
      <system-out>After 3GSM → 3PSA the stable matchings are the stable marriages.
held; 1,000 cases; samples of 3GSM profiles, n = 1 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-class-table">
      <system-out>The class table, after 3GSM → 3PSA, has no stable matching.
refuted; 2 cases; every order and every matching, even n ≤ 6
ins is 0, below the bound 1
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction
From the folder of this file: tristable replay witnesses/theorem-3.2-class-table.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-gap">
      <system-out>The paper's embedding, after 3GSM → 3PSA, has no stable matching when opt &lt; m.
refuted; 1 case; samples of 3DM-3 instances without a perfect matching, m = 2, filtered
ins is 0, below the bound 1
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2
From the folder of this file: tristable replay witnesses/theorem-3.2-gap.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-transfer">
      <system-out>In 3PSA the least ins is at most 3(n − MSS)·C(3n − 1, 2).
held; 1,000 cases, 60% unsolvable; samples of 3PSA profiles, n = 1 to 4; 3PSA profiles with no stable marriage, n = 3 to 4; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="kann-shape">
      <system-out>f and f′ are tripartite with at most 3 edges per vertex, and f′ has equal parts.
held; 875 cases; every formula with up to 4 literals; samples of 3SAT-8 formulas on 6 variables, clauses = 1 to 14</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.1-each">
      <system-out>Each largest matching of f has the structure of Lemma A.1.
refuted; 5 cases; every largest matching, up to 3 literals
in a largest matching, of 15 edges, a ring or tree vertex other than a root is uncovered
departure is 'a ring or tree vertex other than a root is uncovered'
From the folder of this file: tristable replay witnesses/lemma-a.1-each.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.1-some">
      <system-out>Some largest matching of f has the structure of Lemma A.1.
held; 875 cases, 54% unsatisfiable; every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4; the unsatisfiable ones among them</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.2">
      <system-out>Some largest matching of f′ is three copies of a largest matching of f, plus root edges.
held; 875 cases, 54% unsatisfiable; every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4; the unsatisfiable ones among them</system-out>
    </testcase>
    <testcase classname="tristable" name="corollary-a.3">
      <system-out>A largest matching of f′ leaves 6 vertices per unsatisfied clause of a best assignment.
held; 875 cases, 54% unsatisfiable; every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4; the unsatisfiable ones among them</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.4">
      <system-out>f′ has at most C(B)·m vertices, with C(B) = 54K − 12 ≤ 81B + 42.
held; 875 cases; every formula with up to 4 literals; samples of 3SAT-8 formulas on 6 variables, clauses = 1 to 14</system-out>
    </testcase>
    <testcase classname="tristable" name="corollary-a.5">
      <system-out>f′ has a perfect matching exactly when the formula is satisfiable, and the gap is kept.
held; 875 cases, 54% unsatisfiable; every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4; the unsatisfiable ones among them</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-a.6">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3SAT-B is NP-hard (the PCP theorem).
not-checkable; no finite check decides it</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-2.2">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3DM-3 is NP-hard.
not-checkable; no finite check decides it</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.3">
      <skipped message="no finite check decides it" />
      <system-out>For some c &lt; 1 there are preferences, for all large n, with MSM ≤ cn³. (Argued on paper: false, by almost-stable.)
not-checkable; no finite check decides it
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.1">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3G-MSM and Gap-3G-MSS are NP-hard. (Argued on paper: by almost-stable the MSM half is false unless P = NP; by repaired-exact and repaired-gap the MSS half stands, granted Theorem 2.2.)
not-checkable; no finite check decides it
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3PSA-MSM and Gap-3PSA-MSS are NP-hard. (Argued on paper: by almost-stable the MSM half is false unless P = NP; by repaired-exact and repaired-gap the MSS half stands, granted Theorem 2.2.)
not-checkable; no finite check decides it
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction, theorem-3.2-class-table, lemma-3.4-restriction, lemma-3.4-2, theorem-3.2-gap</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.1">
      <skipped message="no finite check decides it" />
      <system-out>3G-MSM and 3G-MSS are NP-hard to approximate within some constant factor. (Argued on paper: by msm-ptas the MSM half is false unless P = NP; by repaired-exact and repaired-gap the MSS half stands, granted Theorem 2.2.)
not-checkable; no finite check decides it
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2</system-out>
    </testcase>
    <testcase classname="tristable" name="corollary-1.3">
      <skipped message="no finite check decides it" />
      <system-out>3G-MSM is APX-complete. (Argued on paper: by msm-ptas, false unless P = NP.)
not-checkable; no finite check decides it
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.4">
      <skipped message="no finite check decides it" />
      <system-out>3PSA-MSM and 3PSA-MSS are NP-hard to approximate within some constant factor. (Argued on paper: by msm-ptas the MSM half is false unless P = NP; by repaired-exact and repaired-gap the MSS half stands, granted Theorem 2.2.)
not-checkable; no finite check decides it
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction, theorem-3.2-class-table, lemma-3.4-restriction, lemma-3.4-2, theorem-3.2-gap</system-out>
    </testcase>
    <testcase classname="tristable" name="class-table-least-ins">
      <system-out>For n ≡ 2 mod 4, every marriage of the class table has ins ≥ (n + 2)²/16.
proved; 136 cases; every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="class-table-attained">
      <system-out>Some order of the class table has a stable marriage if 4 divides n, and for n ≡ 2 mod 4 one with ins = (n + 2)²/16.
proved; 4 cases; every even n, by Z3's arithmetic; again by SAT to n = 8</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1-sharp">
      <system-out>Some triple has |S| ≥ (3n² − 6n + 5)/2, so AMSM reaches 1/2 − O(1/n).
held; 1,000 cases; max |S| of every profile with 1 &lt; n ≤ 4, by SAT, and for other n by the handshake, on paper; samples of 3GSM profiles, n = 1 to 6; 3GSM profiles, n = 7 to 12; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="handshake">
      <system-out>Some triple has |S| ≥ (3n² − 3n + 2)/2, and in 3PSA |S| ≥ (27n² − 45n + 22)/4.
held; 1,000 cases; samples of 3GSM profiles, n = 1 to 4; 3GSM profiles, n = 5 to 8; 3PSA profiles, n = 1 to 2; 3PSA profiles, n = 3 to 5; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1-sharp-tight">
      <system-out>For n ≤ 40, the balanced profile has max |S| ≤ 3n²/2.
proved; 40 cases; every n ≤ 40</system-out>
    </testcase>
    <testcase classname="tristable" name="heredity">
      <system-out>A subset of a stable submarriage is stable.
held; 1,000 cases; samples of 3GSM profiles with ties and short lists, n = 1 to 5; 3PSA profiles with ties and short lists, n = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="repaired-exact">
      <system-out>The repaired embedding has a super-stable marriage if opt = m, else no weakly stable one.
held; 1,000 cases, 50% without a perfect matching; samples of 3DM-3 instances without a perfect matching, m = 1 to 6; 3DM-3 instances with a perfect matching, m = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="repaired-gap">
      <system-out>In the repaired embedding every marriage has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉.
held; 1,000 cases, 100% without a perfect matching; samples of 3DM-3 instances without a perfect matching, m = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="consistent-guard">
      <system-out>In the consistent embedding, a woman and her six guards can be married with no triple of them blocking, but only if she holds two of her neighbours.
proved; 1 case; every stable state of the gadget, and so every n</system-out>
    </testcase>
    <testcase classname="tristable" name="consistent-guard-3psa">
      <system-out>In the consistent embedding for 3PSA, a player and her three guards can be married with no triple of them blocking, but only if she holds two of her neighbours.
proved; 1 case; every stable state of the gadget, and so every n</system-out>
    </testcase>
    <testcase classname="tristable" name="consistent-gap">
      <system-out>The consistent embedding of 3DM-3 in 3GSM has a stable marriage if opt = m. Every marriage has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉.
held; 1,003 cases; instances with opt &lt; m ≤ 2: 3; samples of 3DM-3 instances with a perfect matching, m = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="consistent-gap-3psa">
      <system-out>The consistent embedding of 3DM-3 in 3PSA has a stable matching if opt = m. Every matching has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉.
held; 1,003 cases; instances with opt &lt; m ≤ 2: 3; samples of 3DM-3 instances with a perfect matching, m = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="three-quarters">
      <system-out>A uniformly random marriage has E[ins] within the bound that the profile's ranks give, and that is within Hölder's, a quarter of the triples plus O(n²). The mean is exact for the smallest n, and over 100 marriages beyond.
held; 1,000 cases; samples of 3GSM profiles, n = 1 to 4; 3GSM profiles, n = 14 to 18; 3PSA profiles, n = 1 to 4; 3PSA profiles, n = 14 to 18; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="three-quarters-constants">
      <system-out>For n ≤ 2000, Hölder's bound on E[ins] is at most n³/4 + 4n² in 3GSM, and C(3n, 3)/4 + 14n² in 3PSA.
proved; 2,000 cases; every n ≤ 2000</system-out>
    </testcase>
    <testcase classname="tristable" name="fractional-exists">
      <system-out>Every profile has a stable fractional marriage. With complete lists its weight is n, and in 3PSA at least (3n − 2)/3.
held; 1,000 cases, 58% not integral; samples of 3GSM profiles with ties and short lists, n = 1 to 4; cyclic profiles with ties and short lists, n = 1 to 4; 3PSA profiles with ties and short lists, n = 1 to 3; 3GSM profiles made of small parts, n = 3 to 4; 3PSA profiles made of small parts, n = 3 to 4; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="fractional-support">
      <system-out>Disjoint triples of the support of a stable fractional marriage form a stable submarriage.
held; 1,000 cases, 48% not integral; samples of 3GSM profiles with ties and short lists, n = 1 to 4; cyclic profiles with ties and short lists, n = 1 to 4; 3PSA profiles with ties and short lists, n = 1 to 3; 3GSM profiles made of small parts, n = 3 to 4; 3PSA profiles made of small parts, n = 3 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-half">
      <system-out>With complete lists the support has ⌈n/2⌉ disjoint triples, so MSS ≥ ⌈n/2⌉ in 3GSM.
held; 1,000 cases, 77% not integral; samples of 3GSM profiles with ties, n = 1 to 5; 3GSM profiles made of small parts, n = 3 to 6; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-above-half">
      <system-out>With complete lists and n ≥ 3, MSS &gt; n/2 in 3GSM.
held; 1,000 cases, 71% not integral; samples of 3GSM profiles with ties, n = 3 to 4; 3GSM profiles made of small parts, n = 3 to 6; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-three-sevenths">
      <system-out>With complete lists a 3PSA support has k = ⌈(3n − 2)/7⌉ disjoint triples, so MSS ≥ k.
held; 1,000 cases, 81% not integral; samples of 3PSA profiles with ties, n = 1 to 4; 3PSA profiles made of small parts, n = 3 to 5; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="capped-blockers">
      <system-out>With a cap c on each weight, at most n/c triples reach it. A triple that blocks a marriage is one of them, or has a member whose family is outside the support.
held; 1,000 cases, 100% not integral; samples of 3GSM profiles with ties, n = 2 to 4; 3PSA profiles with ties, n = 2 to 3; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="capped-thresholds">
      <system-out>With a cap on each weight, let each full player accept the triples down to their worst in the support. With strict lists, the triples that all members accept and that are below the cap are no more than the full players.
held; 1,000 cases, 100% not integral; samples of 3GSM profiles, n = 2 to 4; 3PSA profiles, n = 2 to 3; 1,000 more by local search, which proves nothing</system-out>
    </testcase>
    <testcase classname="tristable" name="almost-stable">
      <skipped message="no finite check decides it" />
      <system-out>Every complete profile has a marriage with O(n^(17/6)) blocking triples.
not-checkable; no finite check decides it</system-out>
    </testcase>
    <testcase classname="tristable" name="msm-ptas">
      <skipped message="no finite check decides it" />
      <system-out>For complete lists MSM has a polynomial-time approximation scheme, in 3GSM and 3PSA.
not-checkable; no finite check decides it</system-out>
    </testcase>
    <testcase classname="tristable" name="repaired-guard">
      <system-out>A woman who has the guards of the repaired embedding holds one of her own top choices. That is so in every stable marriage of every instance that contains them.
proved; 1 case; every n, by the stable states of guard.txt</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-five-sixths">
      <system-out>Of a part like the example of Appendix B, a stable submarriage has at most 5 of the 6. So for even n, copies of it have MSS ≤ 5n/6.
proved; 1 case; every n, by the stable states of five-of-six.txt</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-four-sevenths">
      <system-out>In 3PSA, a stable submarriage has at most 4 of the 7 players of a part on Z₇. So copies of it have MSS ≤ (4n + 4)/7.
proved; 1 case; every n, by the stable states of four-of-seven.txt</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-four-eighths">
      <system-out>In 3PSA, a stable submarriage has at most 4 of the 8 players of a certain part. So copies of it have MSS ≤ (4q + min(r, 4))/3 if 3n = 8q + r, which is at most ⌈n/2⌉.
proved; 1 case; every n, by the stable states of four-of-eight.txt</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-three-quarters">
      <system-out>For n ≤ 8, the 3GSM profile small-mss has MSS ≤ ⌊(3n + 1)/4⌋ under every order.
proved; 8 cases; every order, n = 1 to 8</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-three-sevenths-tight">
      <system-out>For n ≤ 6, the 3PSA profile small-mss has MSS ≤ ⌈(3n − 2)/7⌉ under every order.
proved; 6 cases; every order, n = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="mss-square-root">
      <system-out>Two rounds of Gale–Shapley find a stable submarriage of size k = ⌊√n⌋ on complete lists, if k women rank pairs by the man first, or if they and k men agree on the dogs in each couple.
held; 1,000 cases; samples of cyclic profiles with ties, n = 4 to 30; 3GSM profiles with k such women, n = 4 to 17</system-out>
    </testcase>
    <testcase classname="tristable" name="always-solvable">
      <system-out>Every 3GSM profile has a stable marriage.
refuted; every 3GSM profile, n = 1 to 3
it is false for a profile with n = 2
it is proved for n = 1
From the folder of this file: tristable replay witnesses/always-solvable.json</system-out>
    </testcase>
    <testcase classname="tristable" name="danilov">
      <system-out>For n ≤ 3, if women look at men first and men at women first, a stable marriage exists.
proved; every 3GSM profile, n = 2 to 3, where women_and_men_look_at_each_other
From the folder of this file: tristable replay witnesses/danilov.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lexicographic-cyclic">
      <system-out>If women look at men first, men at dogs, and dogs at women, a stable marriage exists.
refuted; every 3GSM profile, n = 2 to 3, where each_group_looks_at_the_next
it is false for a profile with n = 3
it is proved for n = 2
From the folder of this file: tristable replay witnesses/lexicographic-cyclic.json</system-out>
    </testcase>
    <testcase classname="tristable" name="cyclic-solvable">
      <system-out>Every cyclic profile with n ≤ 4 has a stable marriage.
proved; every cyclic profile, n = 2 to 4
From the folder of this file: tristable replay witnesses/cyclic-solvable.json</system-out>
    </testcase>
    <testcase classname="tristable" name="cyclic-strong">
      <system-out>Every cyclic profile has a strongly stable marriage.
refuted; every cyclic profile, n = 2 to 4
it is false for a profile with n = 3
it is proved for n = 2
From the folder of this file: tristable replay witnesses/cyclic-strong.json</system-out>
    </testcase>
    <testcase classname="tristable" name="cyclic-short-lists">
      <system-out>Every cyclic profile with short lists has a solution, of any size, that nobody blocks.
refuted; every cyclic profile with short lists, n = 2 to 4
it is false for a profile with n = 3
it is proved for n = 2
From the folder of this file: tristable replay witnesses/cyclic-short-lists.json</system-out>
    </testcase>
    <testcase classname="tristable" name="cyclic-master-list">
      <system-out>For n ≤ 4, a cyclic profile whose women share a list has a strongly stable marriage.
proved; every cyclic profile, n = 2 to 4, where women_share_a_list
From the folder of this file: tristable replay witnesses/cyclic-master-list.json</system-out>
    </testcase>
    <testcase classname="tristable" name="cyclic-ten">
      <system-out>A cyclic profile of size 3 has at least 10 stable marriages.
proved; every cyclic profile, n = 3
From the folder of this file: tristable replay witnesses/cyclic-ten.json</system-out>
    </testcase>
    <testcase classname="tristable" name="cyclic-unsolvable">
      <system-out>For every n ≥ 8, some complete strict cyclic profile has no stable marriage.
proved; 1 case; heads for eight women, men and dogs, padded to n = 24; that this covers every n ≥ 8 and every completion is argued on paper
From the folder of this file: tristable replay witnesses/cyclic-unsolvable.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lam-plaxton">
      <system-out>The image has a stable marriage exactly if the source has a solution that nobody blocks.
held; 1,000 cases, 20% unsolvable; samples of cyclic profiles with short lists, n = 1 to 2; cyclic profiles with short lists, n = 3; cyclic profiles with short lists, n = 4; cyclic profiles with short lists, n = 5; cyclic profiles with short lists, n = 3, where every_solution_is_blocked</system-out>
    </testcase>
  </testsuite>
</testsuites>
