"""The trusted core. A step is reported as proved only if the kernel has made a `Fact` of exactly its claim.

These functions of `facts` are all the ways to make one:

    rewritten(goal)                   moves that keep the value have taken the difference of the two sides to nothing
    computed(claim)                   the parameters have finitely many values, and the sides agree exactly at each
    by_values(claim, names, prove)    there is a fact for each of finitely many values of some parameters
    chained(theorem, facts)           there is a fact for each step of a chain
    restricted(fact, claim)           there is a fact of the same under weaker conditions
    by_cases(claim, facts)            there are facts of it under conditions that together cover its own
    by_formulas(claim, formulas, ...) there is a fact of it with proved formulas in place of some of its parts
    summed(goal, plan)                what is left of the difference is sums that a checked recurrence shows to be 0
    order_of(formula, ...)            an order of robustness is the least power of p in a proved formula for phi
    pointwise(claim, search, ...)     each scene in which it would fail has been shown to be impossible
    by_laws(claim, search)            in each case, a chain of facts about filters leads from one side to the other
    pinned(claim, text)               it is a rule, from a file that is as it was when the tests proved it

A `Goal` begins as a claim, and changes only by the moves that `goals.TRUSTED` lists.
The search for a proof is outside the kernel, and is not trusted.
"""
