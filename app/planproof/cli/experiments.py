"""The commands that lead from a late date to what to do about it."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import planproof
from planproof.cli import terminal
from planproof.cli.options import (
    BAD_INPUT,
    COMPUTING,
    DATABASE,
    LEARNING,
    MISSED_GATE,
    OUT,
    READING,
    START,
    Json,
    OptionalSource,
    Out,
    Scenario,
    Seed,
    pairs_of,
    taking,
)
from planproof_schema.errors import InputError

commands = typer.Typer()

Run = Annotated[int, typer.Argument(metavar="RUN", help="As `planproof runs` numbers them.")]


@commands.command()
@taking(DATABASE)
def explain(
    number: Annotated[str, typer.Argument(metavar="ORDER", help="An order, a delivery or a sales order.")],
    run: Annotated[int | None, typer.Option("--run", metavar="RUN", help="Else the latest baseline.")] = None,
    json_: Json = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Say why an order is late, down the chain of its components."""
    found = planproof.explain(number, run=run, out=out, **shared)
    if json_:
        terminal.print_json(vars(found))
    else:
        print(
            *("".join(filter(str.isprintable, each)) for each in (found.sentence, "", *found.lines)), sep="\n"
        )


@commands.command()
@taking(DATABASE)
def compare(before: Run, after: Run, json_: Json = False, out: Out = OUT, **shared: Any) -> None:
    """Show two stored runs side by side."""
    found = planproof.compare(before, after, out=out, **shared)
    terminal.conclude(found.sentences)
    if json_:
        terminal.print_json(vars(found))
        return
    terminal.print_table(found.figures.rename(columns={"before": f"run {before}", "after": f"run {after}"}))
    blank = [name for name in ("sales_order", "line", "customer") if not found.changes[name].count()]
    hidden = ["kind", "reason", "status_before", "status_after", *blank]
    terminal.print_table(found.changes.drop(columns=hidden))
    terminal.print_table(found.resources.filter(regex="number|change|utilization|missed"), 5)


@commands.command()
@taking(LEARNING, START, COMPUTING, READING, DATABASE)
def improve(
    source: OptionalSource = None,
    out: Out = OUT,
    scenario: Scenario = None,
    minutes: Annotated[float, typer.Option(metavar="M", help="The most time to search for.")] = 10,
    runs: Annotated[int | None, typer.Option(metavar="N", help="The most runs to simulate.")] = None,
    max_cost: Annotated[float | None, typer.Option(metavar="COST", help="Try nothing dearer.")] = None,
    max_late: Annotated[int, typer.Option(metavar="N", help="So many missed dates are good enough.")] = 0,
    max_changes: Annotated[
        int | None, typer.Option(metavar="N", help="Try nothing with more changes to make.")
    ] = None,
    objective: Annotated[
        str, typer.Option(metavar="missed|lateness|weighted", help="What to have least of.")
    ] = "missed",
    weigh_by: Annotated[
        str | None,
        typer.Option(metavar="priority|value", help="For `weighted`. Else by priority, if any differ."),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LEVER",
            help="Switches off timing, rules, priority, sequence, supply, overtime, shifts, units, "
            "outsourcing or speed. `capacity` is the last five. May be repeated.",
        ),
    ] = None,
    frozen_days: Annotated[
        float, typer.Option(metavar="DAYS", help="Change nothing that starts this soon.")
    ] = 0,
    open_orders_earlier: Annotated[
        bool, typer.Option("--open-orders-earlier", help="Let open orders start before their dates.")
    ] = False,
    replications: Annotated[
        int, typer.Option(metavar="N", help="Judge each trial by so many runs with failures and variation.")
    ] = 0,
    cost: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Sets a cost assumption. May be repeated.")
    ] = None,
    seed: Seed = 0,
    **shared: Any,
) -> None:
    """Search for the cheapest countermeasures, and write the best as a scenario."""
    from planproof.use_cases.improving import numbered

    options: dict[str, Any] = {"minutes": minutes, "runs": runs, "max_cost": max_cost, "max_late": max_late}
    options |= {"costs": pairs_of("--cost", cost), "scenario": scenario, "seed": seed}
    options |= {
        "objective": objective,
        "weigh_by": weigh_by,
        "without": without or (),
        "frozen_days": frozen_days,
    }
    options |= {
        "open_orders_earlier": open_orders_earlier,
        "replications": replications,
        "max_changes": max_changes,
    }
    with terminal.progress_bar(["search"]) as on_progress:
        found = planproof.improve(source, out=out, on_progress=on_progress, **options, **shared)
    terminal.conclude(numbered(found))
    terminal.qualify(found.basis)
    terminal.note(
        [f"costs assume {', '.join(f'{name}={value:g}' for name, value, _ in found.costs.to_numpy())}"]
    )
    own = ["objective"] * bool(objective != "missed" or replications)
    terminal.print_table(found.front[["trial", "cost", "missed", *own]], 40)
    terminal.say(f"Scenario: {(out / 'best.toml').resolve()}")
    terminal.say(f"Order by order: {(out / 'improve.xlsx').resolve()}")
    terminal.say(f"Report: {(out / 'improve.html').resolve()}")


@commands.command()
@taking(LEARNING, START, READING, DATABASE)
def promise(
    article: Annotated[str, typer.Argument(metavar="ARTICLE", help="What the customer asks for.")],
    quantity: Annotated[float, typer.Argument(metavar="QUANTITY", help="How many.")],
    source: OptionalSource = None,
    scenario: Scenario = None,
    seed: Seed = 0,
    json_: Json = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Find the earliest date for a new order, and which dates it would make late."""
    found = planproof.promise(article, quantity, source, scenario=scenario, seed=seed, out=out, **shared)
    terminal.conclude(found.sentences)
    terminal.qualify(found.basis)
    if json_:
        terminal.print_json(vars(found))
        return
    terminal.print_table(found.options)
    for _, rows in found.made_late.groupby("way", sort=False):
        terminal.print_table(rows, 10)


@commands.command()
@taking(START)
def nightly(
    config: Annotated[Path, typer.Argument(metavar="CONFIG.toml", help="What to do each night.")],
    accept_export: Annotated[
        bool, typer.Option("--accept-export", help="Load the export even if it is stale or has shrunk.")
    ] = False,
    **shared: Any,
) -> None:
    """Load, run, compare with the last night, report, and exit by the gate."""
    night = planproof.nightly(config, accept_export=accept_export, **shared)
    terminal.warn(night.result.summary["warnings"])
    terminal.conclude(night.sentences)
    terminal.say(f"Run {night.result.summary['run_id']}. Report: {night.report.resolve()}")
    terminal.fail([*night.errors, *night.failures])
    if night.failures or night.errors:
        raise typer.Exit(BAD_INPUT if night.errors else MISSED_GATE)


@commands.command()
@taking(DATABASE)
def scenarios(
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save this one without running it.")
    ] = None,
    show: Annotated[str | None, typer.Option(metavar="NAME", help="Print this one's text.")] = None,
    delete: Annotated[
        str | None, typer.Option(metavar="NAME", help="Delete this one. Its runs stay.")
    ] = None,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """List the saved scenarios as CSV, or save, show or delete one."""
    from planproof.outputs.csv_format import csv_text
    from planproof.use_cases.saved_scenarios import require_saved

    if sum(each is not None for each in (save, show, delete)) > 1:
        raise InputError("give only one of --save, --show and --delete")
    if save is not None:
        terminal.say(f"Saved the scenario {planproof.save_scenario(save, out=out, **shared)!r}.")
    elif delete is not None:
        planproof.delete_scenario(delete, out=out, **shared)
        terminal.say(f"Deleted the scenario {delete!r}.")
    elif show is not None:
        texts = dict(planproof.scenarios(out=out, **shared)[["name", "changes"]].to_numpy().tolist())
        require_saved(texts, show)
        print(texts[show])
    else:
        sys.stdout.writelines(csv_text(planproof.scenarios(out=out, **shared).drop(columns="changes")))
