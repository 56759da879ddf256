from partparse.parallel.workers import Workers
from partparse.support import progress


def test_a_log_gets_the_time_that_is_left(monkeypatch, caplog):
    caplog.set_level("INFO")
    monkeypatch.setattr(progress, "monotonic", iter([0, 30, 90]).__next__)
    with progress.ProgressMeter("work", total=100, done=20, shown=True) as meter:
        meter.advance(10)
        meter.advance(10)
    assert caplog.messages == ["work: going on from 20%", "work: 40%, 04:30 left"]


def test_a_long_stage_of_learning_does_too(monkeypatch, caplog):
    caplog.set_level("INFO")
    monkeypatch.setattr(progress, "monotonic", iter([0, 40, 80, 90]).__next__)
    assert Workers(progress=True).map("growing", abs, [(-1,), (2,), (-3,)], 3) == [1, 2, 3]
    assert caplog.messages == ["growing", "growing: 66%, 00:40 left"]
