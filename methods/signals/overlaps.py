"""Fitting the regions of peaks, riders and dips together, so that no area is counted twice."""

from bisect import bisect_left, bisect_right

from methods.signals.peak import Region
from methods.signals.profile import parents_of


def with_riders(regions: list[Region], riders: list[Region]) -> list[Region]:
    """A limit that falls within a rider moves to the rider's end, so a rider has one parent at most."""
    if not riders:
        return regions
    starts = [rider.start for rider in riders]

    def moved(time: float) -> float:
        index = bisect_left(starts, time) - 1
        return max(time, riders[index].end) if index >= 0 else time

    limits = ((region, moved(region.start), moved(region.end)) for region in regions)
    every = [_between(region, start, end) for region, start, end in limits if end > start] + riders
    # Where the parent has ended before it, a rider is a peak on a curved baseline and no more.
    return [
        region._replace(code=region.code.removesuffix(" T")) if parent < 0 else region
        for region, parent in zip(every, parents_of(every).tolist(), strict=True)
    ]


def clear_of(regions: list[Region], apexes: list[float], dips: list[Region]) -> list[Region]:
    """Each region cut back to the dips on either side of its apex."""
    if not dips:
        return regions
    starts = [dip.start for dip in dips]
    kept = []
    for region, apex in zip(regions, apexes, strict=True):
        place = bisect_right(starts, apex)
        start = max(region.start, dips[place - 1].end) if place else region.start
        end = min(region.end, starts[place]) if place < len(dips) else region.end
        kept.append(
            _between(region, start, end) if end > start else Region(region.baseline[:1] * 2, region.code)
        )
    return kept


def _between(region: Region, start: float, end: float) -> Region:
    if (start, end) == (region.start, region.end):
        return region
    return Region(region.corners_between(start, end), region.code)
