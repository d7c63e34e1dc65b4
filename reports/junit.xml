<?xml version="1.0" encoding="utf-8"?>
<testsuites name="tristable" tests="52" failures="0" errors="0" skipped="8">
  <testsuite name="tristable" tests="52" failures="0" errors="0" skipped="8">
    <testcase classname="tristable" name="appendix-b-example">
      <system-out>The class table at n = 2 has no stable marriage under any order of its tiers.
proved; cases: 1; scope: every order, n = 2</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-1">
      <system-out>With at most n/4 families in A1×B1×D1, at least n/4 women of A1 are in other families.
proved; cases: 337; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-2">
      <system-out>If also ins &lt; n³/128, at least 3n/8 families lie in A2×B2×D1.
refuted; cases: 1; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12
n = 4, ins = 0, and the families in A1×B1×D1, A1×B2×D2 and A2×B2×D1 number 1, 1 and 1
From the folder of this file: tristable replay witnesses/appendix-b-step-2.json</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-3">
      <system-out>Given that, at most n/8 families lie in A1×B2×D2, and n/8 women of A1 are at the bottom.
proved; cases: 18; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-4">
      <system-out>Given those two bounds, n/8 women, 3n/8 men and 3n/8 dogs all gain by A1×B2×D2.
proved; cases: 205; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-5">
      <system-out>With more than n/4 families in A1×B1×D1, fewer than n/4 lie in A2×B2×D1.
proved; cases: 44; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-6">
      <system-out>If also ins &lt; n³/128, more than 3n/8 families lie in A1×B2×D2: inequality (4).
refuted; cases: 1; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12
n = 14, ins = 16, and the families in A1×B1×D1, A1×B2×D2 and A2×B2×D1 number 4, 3 and 3
From the folder of this file: tristable replay witnesses/appendix-b-step-6.json</system-out>
    </testcase>
    <testcase classname="tristable" name="appendix-b-step-7">
      <system-out>Inequality (4) contradicts the hypothesis of Case 2.
proved; cases: 44; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.3-construction">
      <system-out>Under any order of its tiers, every marriage of the class table has ins ≥ n³/128.
refuted; cases: 2; scope: every order and every marriage, even n ≤ 8
ins is 0, below the bound 1/2
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6
From the folder of this file: tristable replay witnesses/theorem-3.3-construction.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.3-inconsistent">
      <system-out>No order of the class table's tiers is consistent.
proved; cases: 12; scope: every order, even n ≤ 24</system-out>
    </testcase>
    <testcase classname="tristable" name="class-table-least-ins">
      <system-out>Unless 4 divides n, every marriage of the class table has ins ≥ (n + 2)²/16.
proved; cases: 136; scope: every marriage for every even n, by Z3's arithmetic; again by plain code to n = 12</system-out>
    </testcase>
    <testcase classname="tristable" name="class-table-attained">
      <system-out>Some order of the table has a stable marriage if 4 divides n, else ins = (n + 2)²/16.
proved; cases: 4; scope: every even n, by Z3's arithmetic; again by SAT to n = 8</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-1">
      <system-out>A perfect 3DM gives a marriage of the paper's embedding that is stable under every order.
held; cases: 228; scope: samples of 3DM-3 instances with a perfect matching, m = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-counting">
      <system-out>Every marriage leaves at least 2(m − opt) women below their top three.
held; cases: 272; scope: samples of 3DM-3 instances, m = 1 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-restriction">
      <system-out>Those women and their partners have the class table's preferences, equal halves included.
refuted; cases: 1; scope: samples of marriages for 3DM-3 instances without a perfect matching, m = 2, filtered
of the 11 families below the top three, A1, B1 and D1 are in [5, 5, 5]
From the folder of this file: tristable replay witnesses/lemma-3.4-restriction.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-3.4-2">
      <system-out>If opt ≤ cm, every marriage of the paper's embedding has ins ≥ (1 − c)³n³/3456.
refuted; cases: 1; scope: samples of 3DM-3 instances without a perfect matching, m = 2, filtered
ins is 0, below the bound 1/16
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction
From the folder of this file: tristable replay witnesses/lemma-3.4-2.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.1-equivalence">
      <system-out>MSM = n³ exactly when MSS = n.
held; cases: 716; scope: samples of 3GSM profiles, n = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.1-transfer">
      <system-out>n³ − MSM ≤ 3n²(n − MSS).
held; cases: 642; scope: samples of 3GSM profiles, n = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1-two-marks">
      <system-out>Some triple is in the top n²/3 + 1 of two of its members.
held; cases: 828; scope: samples of 3GSM profiles, n = 1 to 12</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1">
      <system-out>Some triple t has |S(t)| ≥ 4n²/3 − n − 1.
held; cases: 783; scope: max |S| of every profile with n ≤ 5, by SAT; samples of 3GSM profiles, n = 1 to 12</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.2">
      <system-out>stab(AMSM) is at least the sum of Lemma 4.1's bounds, and at least 4/9 of MSM.
held; cases: 650; scope: stab(greedy)/MSM of every profile with n ≤ 3, by SAT; samples of 3GSM profiles, n = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="amsm-prefix-unstable">
      <system-out>For some profile, the first two families of AMSM contain a blocking triple.
proved; cases: 1; scope: samples of 3GSM profiles, n = 2 to 5
From the folder of this file: tristable replay witnesses/amsm-prefix-unstable.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-c.1">
      <system-out>In 3PSA some triple has |S| ≥ 6n² − 15n + 10.
held; cases: 697; scope: max |S| of every profile with n ≤ 3, by SAT; samples of 3PSA profiles, n = 1 to 7</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.5">
      <system-out>stab(ASA) is at least the sum of Lemma C.1's bounds, and at least 4/9 of MSM.
held; cases: 380; scope: stab(greedy)/MSM of every profile with n ≤ 2, by SAT; samples of 3PSA profiles, n = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1-sharp">
      <system-out>Some triple has |S| ≥ (3n² − 6n + 5)/2, so AMSM reaches 1/2 − O(1/n).
held; cases: 650; scope: max |S| of every profile with n ≤ 5, by SAT; samples of 3GSM profiles, n = 1 to 12</system-out>
    </testcase>
    <testcase classname="tristable" name="handshake">
      <system-out>Some triple has |S| ≥ (3n² − 3n + 2)/2, and in 3PSA |S| ≥ (27n² − 45n + 22)/4.
held; cases: 308; scope: samples of 3GSM profiles, n = 1 to 8; samples of 3PSA profiles, n = 1 to 5</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-4.1-sharp-tight">
      <system-out>The balanced profile of size n has max |S| ≤ 3n²/2.
proved; cases: 60; scope: every n ≤ 60</system-out>
    </testcase>
    <testcase classname="tristable" name="remark-2.1">
      <system-out>3GSM is 3PSA with only the mixed triples acceptable: the same stable submarriages.
held; cases: 135; scope: samples of 3GSM profiles, n = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-embedding">
      <system-out>After 3GSM → 3PSA the stable matchings are the stable marriages.
held; cases: 172; scope: samples of 3GSM profiles, n = 1 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-class-table">
      <system-out>The class table, after 3GSM → 3PSA, has no stable matching.
refuted; cases: 2; scope: every order and every matching, even n ≤ 6
ins is 0, below the bound 1
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction
From the folder of this file: tristable replay witnesses/theorem-3.2-class-table.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-gap">
      <system-out>The paper's embedding, after 3GSM → 3PSA, has no stable matching when opt &lt; m.
refuted; cases: 1; scope: samples of 3DM-3 instances without a perfect matching, m = 2, filtered
ins is 0, below the bound 1
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2
From the folder of this file: tristable replay witnesses/theorem-3.2-gap.json</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2-transfer">
      <system-out>In 3PSA the least ins is at most 3(n − MSS)·C(3n − 1, 2).
held; cases: 322; scope: samples of 3PSA profiles, n = 1 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="kann-shape">
      <system-out>f and f′ are tripartite with at most 3 edges per vertex, and f′ has equal parts.
held; cases: 474; scope: every formula with up to 4 literals; samples of 3SAT-8 formulas on 6 variables, clauses = 1 to 14</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.1-each">
      <system-out>Each largest matching of f has the structure of Lemma A.1.
refuted; cases: 5; scope: every largest matching, up to 3 literals
in a largest matching, of 15 edges, a ring or tree vertex other than a root is uncovered
From the folder of this file: tristable replay witnesses/lemma-a.1-each.json</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.1-some">
      <system-out>Some largest matching of f has the structure of Lemma A.1.
held; cases: 365; scope: every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.2">
      <system-out>Some largest matching of f′ is three copies of a largest matching of f, plus root edges.
held; cases: 365; scope: every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="corollary-a.3">
      <system-out>A largest matching of f′ leaves 6 vertices per unsatisfied clause of a best assignment.
held; cases: 365; scope: every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="lemma-a.4">
      <system-out>f′ has at most C(B)·m vertices, with C(B) = 54K − 12 ≤ 81B + 42.
held; cases: 490; scope: every formula with up to 4 literals; samples of 3SAT-8 formulas on 6 variables, clauses = 1 to 14</system-out>
    </testcase>
    <testcase classname="tristable" name="corollary-a.5">
      <system-out>f′ has a perfect matching exactly when the formula is satisfiable, and the gap is kept.
held; cases: 353; scope: every formula with up to 4 literals; samples of 3SAT-3 formulas on 2 variables, clauses = 2 to 4</system-out>
    </testcase>
    <testcase classname="tristable" name="heredity">
      <system-out>A subset of a stable submarriage is stable.
held; cases: 376; scope: samples of 3GSM profiles with ties and short lists, n = 1 to 5; samples of 3PSA profiles with ties and short lists, n = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="repaired-exact">
      <system-out>The repaired embedding has a super-stable marriage if opt = m, else no weakly stable one.
held; cases: 352; scope: samples of 3DM-3 instances, m = 1 to 6</system-out>
    </testcase>
    <testcase classname="tristable" name="repaired-gap">
      <system-out>There every marriage has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉.
held; cases: 159; scope: samples of 3DM-3 instances, m = 1 to 3</system-out>
    </testcase>
    <testcase classname="tristable" name="three-quarters">
      <system-out>A uniformly random marriage has E[ins] within Hölder's bound, a quarter of the triples plus O(n²). The mean is exact for the smallest n, and over 100 marriages beyond.
held; cases: 382; scope: samples of 3GSM profiles, n = 1 to 4; samples of 3GSM profiles, n = 14 to 18; samples of 3PSA profiles, n = 1 to 4; samples of 3PSA profiles, n = 14 to 18</system-out>
    </testcase>
    <testcase classname="tristable" name="three-quarters-constants">
      <system-out>Hölder's bound on E[ins] is at most n³/4 + 4n² in 3GSM, and C(3n, 3)/4 + 14n² in 3PSA.
proved; cases: 2000; scope: every n ≤ 2000</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-a.6">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3SAT-B is NP-hard (the PCP theorem).
not-checkable; cases: 0; scope: no finite check decides it</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-2.2">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3DM-3 is NP-hard.
not-checkable; cases: 0; scope: no finite check decides it</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.3">
      <skipped message="no finite check decides it" />
      <system-out>For some c &lt; 1 there are preferences, for all large n, with MSM ≤ cn³.
not-checkable; cases: 0; scope: no finite check decides it
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.1">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3G-MSM and Gap-3G-MSS are NP-hard.
not-checkable; cases: 0; scope: no finite check decides it
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-3.2">
      <skipped message="no finite check decides it" />
      <system-out>Gap-3PSA-MSM and Gap-3PSA-MSS are NP-hard.
not-checkable; cases: 0; scope: no finite check decides it
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction, theorem-3.2-class-table, lemma-3.4-restriction, lemma-3.4-2, theorem-3.2-gap</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.1">
      <skipped message="no finite check decides it" />
      <system-out>3G-MSM and 3G-MSS are NP-hard to approximate within some constant factor.
not-checkable; cases: 0; scope: no finite check decides it
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2</system-out>
    </testcase>
    <testcase classname="tristable" name="corollary-1.3">
      <skipped message="no finite check decides it" />
      <system-out>3G-MSM is APX-complete.
not-checkable; cases: 0; scope: no finite check decides it
the first step of its proof that fails is lemma-3.4-restriction; also refuted: appendix-b-step-2, appendix-b-step-6, theorem-3.3-construction, lemma-3.4-2</system-out>
    </testcase>
    <testcase classname="tristable" name="theorem-1.4">
      <skipped message="no finite check decides it" />
      <system-out>3PSA-MSM and 3PSA-MSS are NP-hard to approximate within some constant factor.
not-checkable; cases: 0; scope: no finite check decides it
the first step of its proof that fails is appendix-b-step-2; also refuted: appendix-b-step-6, theorem-3.3-construction, theorem-3.2-class-table, lemma-3.4-restriction, lemma-3.4-2, theorem-3.2-gap</system-out>
    </testcase>
  </testsuite>
</testsuites>
