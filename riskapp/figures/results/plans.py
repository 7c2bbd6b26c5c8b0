"""Plans of fixes as a sentence, a chart and tables. `unit` is that of the costs."""

from riskapp.analysis.fixes.planning import FixOutcome, FixPlan, FixPlans
from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.numbers import listed, number, probability
from riskapp.display.table import Column, Table
from riskapp.figures.results import summary
from riskapp.figures.results.wording import cut_set_words
from riskapp.logistics.money import Money
from riskapp.model.fixes import Goal

_LOGARITHMIC_FROM = 20  # The ratio of the highest risk to the lowest.


def sentence(plans: FixPlans, plan: FixPlan | None, unit: str) -> str:
    """Say what a plan costs and achieves or, with none, what the fixes could do."""
    money, before, safest = Money(unit), probability(plans.front[0].risk), plans.front[-1]
    if len(plans.front) == 1 and plans.is_front_exact:
        return f"No fix lowers the {plans.quantity}, which is {before}."
    if plan is None:
        return (
            f"The fixes can lower the {plans.quantity} from {before} to "
            f"{probability(safest.risk)}, for {money.amount(safest.cost)}."
        )
    opening = _opening(plans, money) if plan == plans.chosen else "This plan"
    if not plan.fixes:
        return f"{opening} takes no fix. The {plans.quantity} stays at {before}."
    names = [f"'{fix.name}'" for fix in plan.fixes]
    return (
        f"{opening} takes {listed(names)}. It costs "
        f"{money.amount(plan.cost)}, and lowers the {plans.quantity} from {before} to "
        f"{probability(plan.risk)}."
    )


def what_leads(outcome: FixOutcome) -> str:
    """Name the leading event and cut sets that are left after a plan."""
    after = outcome.after
    if not after.headline or not after.events or not after.cut_sets:
        return ""
    cut_sets = [f"'{cut_set_words(cut_set)}'" for cut_set in after.cut_sets.listed[:3]]
    leads = f"{summary.title(after.events[0])} then leads the risk."
    if len(cut_sets) < 2:
        return leads
    return f"{leads} The leading cut sets are {listed(cut_sets)}."


def front_chart(plans: FixPlans, plan: FixPlan | None, unit: str) -> XYChart:
    """The first series has a point for each plan of the front."""
    costs, risks = [own.cost for own in plans.front], [own.risk for own in plans.front]
    label = "Best plans" if plans.is_front_exact else "Best plans found, not proved"
    series = [Series(label, costs, risks, "points")]
    if plan:
        series.append(Series("This plan", [plan.cost], [plan.risk], "star"))
    is_logarithmic = 0 < _LOGARITHMIC_FROM * risks[-1] < risks[0]
    guides = []
    if plans.goal and plans.goal.budget is not None:
        guides.append(Guide("Budget", "x", plans.goal.budget))
    elif plans.goal and plans.goal.target:
        guides.append(Guide("Target", "y", plans.goal.target))
    return XYChart(
        "Cost against risk",
        Money(unit).heading("Cost"),
        plans.quantity.capitalize(),
        series,
        guides,
        log_y=is_logarithmic,
        note="Each point is a plan that is safer than every plan that costs no more.",
    )


def front_table(plans: FixPlans, unit: str) -> Table:
    """List each plan that is safer than every cheaper one."""
    return Table(
        "Best plans" if plans.is_front_exact else "Best plans found",
        [
            Column(Money(unit).heading("Cost"), "number"),
            Column(plans.quantity.capitalize(), "probability"),
            Column("Fixes"),
        ],
        [
            (plan.cost, plan.risk, "; ".join(fix.name for fix in plan.fixes) or "None")
            for plan in plans.front
        ],
        marked={at for at, plan in enumerate(plans.front) if plan == plans.chosen},
    )


def contribution_table(plans: FixPlans, outcome: FixOutcome, unit: str) -> Table:
    """Give what each fix of a plan gains, within the plan and on its own."""
    plan, before = outcome.plan, plans.front[0].risk
    rows = [
        (fix.name, fix.cost, without - plan.risk, before - alone)
        for fix, alone, without in zip(plan.fixes, outcome.alone, outcome.without, strict=True)
    ]
    return Table(
        "What each fix contributes",
        [
            Column("Fix"),
            Column(Money(unit).heading("Cost"), "number"),
            Column("Gain in the plan", "number", "How far the risk rises if only it is left out."),
            Column("Gain alone", "number", "How far the risk falls if only it is taken."),
        ],
        sorted(rows, key=lambda row: -row[2]),
        note=f"A gain is a fall in the {plans.quantity}. Fixes overlap, so gains do not add up.",
    )


def _opening(plans: FixPlans, money: Money) -> str:
    goal, found = plans.goal or Goal(), "" if plans.is_exact else " found"
    if goal.target is None:
        return f"The safest plan{found} within {money.amount(goal.budget or 0)}"
    if plans.misses_target:
        return f"No plan{found} reaches {number(goal.target)}. The safest"
    return f"The cheapest plan{found} that reaches {number(goal.target)}"
