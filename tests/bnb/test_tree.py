from random import Random

import pytest
from cutset import Activity, Project, check
from cutset.bnb.path import Rule
from cutset.bnb.tree import Tree
from cutset.kernel.encoding import Encoding

from tests import naive

RULES = [Rule(0), *Rule, Rule.LEFT_SHIFT | Rule.CUTSET, Rule.LEFT_SHIFT | Rule.IMMEDIATE, Rule.ALL]


def exhaust(tree, steps=10_000, lps=True):
    """The last schedule that the tree finds. It gets no help from any heuristic."""
    best, random = None, Random(0)
    while not tree.exhausted:
        if (starts := tree.advance(steps)) is not None:
            best = starts
            tree.tighten(tree.path.makespan)
        elif lps and not tree.exhausted:
            tree.fit_weights(random.randint(0, tree.path.level))
    return best


def shortest(project, mirrored=False, steps=10_000, **options):
    encoding = Encoding(project)
    net = encoding.network.mirror if mirrored else encoding.network
    tree = Tree(net, **options)
    starts = exhaust(tree, steps)
    schedule = encoding.schedule(net.reflect(starts) if mirrored else starts)
    assert check(project, schedule) == []
    assert tree.weights.bound * encoding.unit <= project.makespan(schedule)
    return project.makespan(schedule)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("rules", RULES, ids=lambda rules: rules.name or "none")
def test_rules_keep_the_brute_force_optimum(rules, mirrored):
    for seed in range(300):
        project = naive.random_project(seed)
        steps = 7 if Rule.REMAINING_WORK in rules else 10**6  # each pause brings an LP
        assert shortest(project, mirrored, steps, rules=rules) == naive.optimum(project), seed


@pytest.mark.parametrize("rule", list(Rule), ids=lambda rule: rule.name)
def test_each_rule_prunes(rule):
    def nodes(rules):
        trees = [Tree(Encoding(naive.random_project(seed, 7)).network, rules=rules) for seed in range(40)]
        for tree in trees:
            exhaust(tree)
        return sum(tree.path.nodes for tree in trees)

    assert nodes(rule) < nodes(Rule(0))


def test_all_rules_agree_with_the_two_bounds_alone_beyond_brute_force():
    for seed in range(150):
        project = naive.random_project(seed, 10)
        plain = shortest(project, rules=Rule.CRITICAL_PATH | Rule.REMAINING_WORK)
        assert shortest(project, steps=50) == shortest(project, mirrored=True, steps=50) == plain, seed


@pytest.mark.parametrize("seed", range(6))
def test_more_than_64_activities_and_many_resources(seed):
    parts = [naive.random_project(seed * 30 + k) for k in range(30)]
    project = naive.in_series(parts)
    assert not Tree(Encoding(project).network).plan.narrow
    assert shortest(project, mirrored=bool(seed % 2)) == sum(map(naive.optimum, parts))


def test_capacities_that_need_a_word_each():
    for seed in range(100):
        project = naive.random_project(seed)
        assert shortest(naive.rescaled(project, amount=10**10), steps=7) == naive.optimum(project), seed


def test_long_durations_without_a_common_divisor():
    for seed in range(60):
        project = naive.with_odd_times(naive.random_project(seed, 6), seed)
        assert shortest(project, steps=7) == naive.optimum(project), seed


def test_a_full_store_stays_within_its_cap_and_right():
    net = Encoding(naive.hard_project(1, 18)).network
    roomy, cramped = Tree(net), Tree(net, store_bytes=30_000)
    assert net.makespan(exhaust(cramped, lps=False)) == net.makespan(exhaust(roomy, lps=False))
    assert cramped.path.nodes > roomy.path.nodes
    store = cramped.store
    assert store.keys.nbytes + store.heads.nbytes + store.entries.nbytes <= 30_000


def test_pausing_changes_nothing():
    net = Encoding(naive.hard_project(1, 16)).network
    whole, paused = Tree(net), Tree(net)
    assert list(exhaust(whole, 10**9, lps=False)) == list(exhaust(paused, 3, lps=False))
    assert whole.path.nodes == paused.path.nodes > 100


def test_the_store_holds_for_other_nodes_and_upper_bounds():
    """One tree is asked about many nodes in turn, and each answer is compared with brute force."""
    for seed in range(120):
        project, random = naive.random_project(seed), Random(seed)
        encoding, schedules = Encoding(project), naive.active_schedules(project)
        tree, unit = Tree(encoding.network), encoding.unit
        for _ in range(8):
            schedule = random.choice(schedules)
            starts = encoding.starts(schedule)
            time = int(random.choice(starts))
            bare = Tree(encoding.network, rules=Rule(0))
            bare.start_at(bare.plan.finishes(starts), time, 2**60)
            exhaust(bare)
            best = bare.path.makespan
            assert naive.optimum(project) <= best * unit <= project.makespan(schedule)
            upper = best + random.randint(-2, 2)
            tree.start_at(tree.plan.finishes(starts), time, upper)
            found = exhaust(tree)
            assert (found is None) if upper <= best else (tree.path.makespan == best), seed


def test_a_node_with_very_many_alternatives():
    project = Project({"crew": 20}, [Activity(str(k), 1, {"crew": 1}) for k in range(40)])
    tree = Tree(Encoding(project).network, rules=Rule(0))
    tree.tighten(2)
    assert tree.advance(200_000) is None
    assert tree.path.nodes > 65_536 and not tree.exhausted


def test_a_mirror_whose_lags_add_up_to_far_more_than_the_limit():
    work = [Activity(str(k), 1 + k % 9, {"x": 2**17 + 6000 * k}) for k in range(20)]
    last = Activity("last", 1, lags={activity.id: 10**12 - 10**4 for activity in work})
    assert Tree(Encoding(Project({"x": 2**19 - 1}, [*work, last])).network.mirror).advance(10**5) is not None
