"""Which of the catalogue's entries are the best at something."""

from collections.abc import Callable

from catalog_files import Catalog, Entry, group_in

Measure = Callable[[Entry], float]


def front(entries: list[Entry], cost: Measure, error: Measure) -> list[Entry]:
    """Those that no other beats, cheapest first. Among equals, a placed entry wins, and then the one that held the
    place before."""
    kept: list[Entry] = []
    for entry in sorted(entries, key=lambda e: (cost(e), error(e), e.q, not e.placed, e.superseded)):
        if not kept or error(entry) < error(kept[-1]):
            kept.append(entry)
    return kept


def priced(catalog: Catalog, model: str, pipeline: str = "1") -> Measure:
    return lambda entry: catalog.cost(entry, model, pipeline)


def leaders(catalog: Catalog, entries: list[Entry]) -> set[Entry]:
    """Of one group: the fronts of Q and of distance against area, comparators and, for ordinary networks, published
    size; the best exact entries by three more costs; and the best of each clamp."""
    area = priced(catalog, "area")
    costs = [area, priced(catalog, "cas"), priced(catalog, "area", "2")]
    costs += [] if entries[0].sliding else [priced(catalog, "published")]
    errors: list[Measure] = [lambda e: e.q, lambda e: e.distance]
    best = {entry for cost in costs for error in errors for entry in front(entries, cost, error)}
    for kind in {entry.name.split("-")[2] for entry in entries if "-clamp" in entry.name}:
        clamps = [entry for entry in entries if f"-{kind}-" in entry.name]
        best.update(front(clamps, cost, area)[0] for cost in costs)
    exact = [entry for entry in entries if entry.distance == 0]
    return best.union(*(front(exact, priced(catalog, model), area)[:1] for model in ["cas", "ops", "latency"]))


def best_start(catalog: Catalog, flags: dict[str, str]) -> Entry:
    """The best of the entries that keep the limits in a search's flags."""
    pipeline = flags.get("--pipeline", "1")
    cost = priced(catalog, flags.get("--cost", "area"), pipeline)
    distance = 0 if "--exact" in flags else int(flags.get("--max-distance", 999))

    def merit(e: Entry) -> tuple[float, ...]:
        late = max(catalog.cost(e, "latency", pipeline) - float(flags.get("--max-latency", "inf")), 0)
        wrong = e.distance > distance or e.q > float(flags.get("--max-q", "inf"))
        dear = cost(e) > float(flags.get("--max-cost", "inf"))
        return wrong, dear, late, e.q if "--max-cost" in flags else cost(e)

    return min(catalog.groups[group_in(flags)], key=merit)
