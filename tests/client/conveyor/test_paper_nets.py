"""Figures 2 to 4 of Wang and Zhou, built as nets from what the text says of them."""

from itertools import repeat

import pytest

from planproof_client.conveyor.net.belts import Belt
from planproof_client.conveyor.net.graph import BatchTransition
from planproof_client.conveyor.net.net import Net
from planproof_client.conveyor.net.places import ContinuousPlace, DiscretePlace
from planproof_client.conveyor.net.sensors import AccumulationSensor, DetectionSensor, EmptySensor
from planproof_client.conveyor.net.steps import Steps
from planproof_client.conveyor.net.transitions import DiscreteTransition


class Builder:
    def __init__(self):
        self.transitions = []

    def flow(self, origin, target, most, enabled_by=None):
        self.transitions.append(transition := BatchTransition("t", Steps(most)))
        if origin:
            transition.take_from(origin)
        if target:
            transition.give_to(target)
        if enabled_by:
            transition.require(enabled_by)
        return transition

    def move(self, origin, target, seconds=None, given=(), unless=(), weight=1):
        self.transitions.append(transition := DiscreteTransition("t", seconds and repeat(seconds)))
        for condition in filter(None, (origin, *given)):
            transition.require(condition)
        for condition in unless:
            transition.require(condition, inhibits=True)
        transition.give(target, weight)
        return transition

    def fed_belt(self, rate, accumulates=True):
        """10 m at 1 m/s, which holds 100 items."""
        self.flow(None, belt := Belt("p", 10, Steps(1), 10, accumulates), rate)
        return belt

    def run(self, seconds):
        (net := Net("C", self.transitions)).advance(seconds)
        return net


def test_figure_2_batch_arrivals():
    build, dock = Builder(), ContinuousPlace("dock")
    build.move(None, dock, 600, weight=200)
    unload = build.flow(dock, None, 2)
    net = build.run(1230)
    net.bring_up_to_date([dock])
    assert (unload.moved(1230), dock.level) == (200 + 60, 140)


def test_figure_2_on_and_off_arrivals():
    build, p1, p2 = Builder(), DiscretePlace("p1", 1), DiscretePlace("p2")
    build.move(p1, p2, 50)
    build.move(p2, p1, 10)
    t3 = build.flow(None, None, 0.4, enabled_by=p1)
    build.run(130)
    assert t3.moved(130) == pytest.approx(0.4 * 110)


@pytest.mark.parametrize(("rates", "expected"), [((1, 1), [50, 40]), ((1, 0), [100 - 10, 0])])
def test_figure_3_time_slice_merge(rates, expected):
    build, p3 = Builder(), Belt("p3", 10, Steps(1), 10, False)
    p1, p2 = map(build.fed_belt, rates)
    p4, p5, junction = DiscretePlace("p4", 1), DiscretePlace("p5"), ContinuousPlace("junction", 0)
    t1, t2 = build.flow(p1, junction, 1, enabled_by=p4), build.flow(p2, junction, 1, enabled_by=p5)
    build.flow(junction, p3, 9)
    build.flow(p3, None, 9)
    build.move(p4, p5, 20, unless=[EmptySensor("2", p2, 0)])
    build.move(p5, p4, 20, unless=[EmptySensor("1", p1, 0)])
    build.run(100)
    # The first slice has items only for its last 10 s. With p2 empty, the token stays where it is.
    assert [t1.moved(100), t2.moved(100)] == pytest.approx(expected)


def test_figure_4_accumulation_sensitive_merge():
    build, junction = Builder(), ContinuousPlace("merge", 0)
    belts = [build.fed_belt(rate) for rate in (0.5, 2, 0.5)]
    sensors = [AccumulationSensor("75%", belt, 2.5, 2.5) for belt in belts]
    releases = []
    for belt, own in zip(belts, sensors, strict=True):
        p5, p6 = DiscretePlace("p5", 1), DiscretePlace("p6")
        releases.append(build.flow(belt, junction, 9, enabled_by=p5))
        others = [each for each in sensors if each is not own]
        for other in others:
            build.move(p5, p6, given=[other], unless=[own])
        build.move(p6, p5, unless=others)
    build.flow(junction, None, 2.5)
    # The second input gets 1.5 of its 2, so it packs 0.5 / 8 m a second, and reaches 7.5 m at second 130.
    net = build.run(129)
    assert [each.flow for each in releases] == pytest.approx([0.5, 1.5, 0.5])
    net.advance(131)
    assert [each.flow for each in releases] == pytest.approx([0, 2.5, 0])
    net.advance(130 + 2.5 * 8 / 0.5 + 1)
    assert [each.flow for each in releases] == pytest.approx([2.5 / 3] * 3)


def test_a_detection_sensor_sees_a_batch_pass_and_an_accumulation_arrive():
    build, on, off = Builder(), DiscretePlace("on", 1), DiscretePlace("off")
    build.flow(None, belt := Belt("p", 10, Steps(1), 2, True), 1, enabled_by=on)
    build.flow(belt, None, 0)
    build.move(on, off, 3)
    build.move(off, on, 17)
    eye = DetectionSensor("eye", belt, 6)
    seen = build.flow(None, None, 1, enabled_by=eye)
    # Two batches pass for 3 s each. The third comes at 46, and then stays, as 9 items pack 4.5 m.
    build.run(60)
    assert seen.moved(60) == pytest.approx(3 + 3 + 14)


def test_a_timed_transition_starts_afresh_when_it_is_enabled_again():
    build, on, off, done = Builder(), DiscretePlace("on", 1), DiscretePlace("off"), DiscretePlace("done")
    build.move(on, off, 4)
    build.move(off, on, 1)
    build.move(None, done, 5, unless=[off])
    build.run(100)
    assert done.tokens == 0
