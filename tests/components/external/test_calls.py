"""When a library is called, with what, and where its outputs go."""

import numpy as np
import pytest
import yaml

STEP, PERIOD = 50e-6, 200e-6
KINDS_OF_STATE = [(), ("-DIN_GLOBAL",), ("-DIN_HEAP",)]


def calls_until(time):
    return np.floor(time / PERIOD + 1e-6) + 1


def test_it_is_called_at_zero_and_then_once_a_period_and_its_outputs_hold(simulate, counter):
    run = simulate(counter(), "ctl.parameters.gain=2", allow_code=True)
    calls = calls_until(run.time)
    assert np.array_equal(run["ctl.calls"], calls)
    assert np.array_equal(run["ctl.sum"], 2 * calls)
    assert run["ctl.time"] == pytest.approx((calls - 1) * PERIOD, abs=1e-15)


def test_an_input_is_sampled_at_the_call_and_scaled(simulate, counter):
    run = simulate(counter(), "ctl.inputs.u={signal: pcc.va, scale: 8165}", allow_code=True)
    sums = np.cumsum(8165 * np.cos(2 * np.pi * 60 * PERIOD * np.arange(101)))
    assert run["ctl.sum"] == pytest.approx(sums[calls_until(run.time).astype(int) - 1], abs=1e-6)


def test_an_output_starts_from_the_key_that_it_sets_and_is_scaled(simulate, counter):
    sets = "ctl.sets={grid.voltage: {signal: sum, scale: 0.001}}"
    run = simulate(counter(), sets, "grid.voltage=0.9", allow_code=True)
    assert run["ctl.found"][-1] == pytest.approx(900)
    assert run["pcc.v"][1:] == pytest.approx(0.9 + 0.001 * calls_until(run.time[:-1]))


def test_an_inductor_takes_a_jump_of_an_output_at_the_instant_of_the_call(simulate, counter):
    bridge = "bridge={type: converter, bus: pcc, filter: {r: 0, x: 0.15, b: 0}}"
    wires = "bridge.ea: sum, bridge.eb: {signal: sum, scale: -0.5}"
    sets = f"ctl.sets={{{wires}, bridge.ec: {{signal: sum, scale: -0.5}}}}"

    def run(gain):
        event = f"events=[{{at: 0.0101, set: {{ctl.inputs.u: {gain}}}}}]"
        record = "record.signals=[ctl.sum, bridge.ia_bridge]"
        overrides = bridge, sets, "ctl.inputs.u=0", event, record, "simulation.stop=12 ms"
        result = simulate(counter(), *overrides, allow_code=True)
        return np.array([result["ctl.sum"], result["bridge.ia_bridge"]])

    voltage, current = run(0.01) - run(0)
    held = np.r_[0, voltage[:-1]]
    assert current == pytest.approx(2 * np.pi * 60 / 0.15 * STEP * np.cumsum(held), rel=1e-4)


def test_its_clock_starts_with_the_run_up(simulate, counter):
    run = simulate(counter(), "simulation.run_up=0.1 s", allow_code=True)
    assert run.time[0] == 0
    assert run.at("ctl.calls", STEP) == 501
    assert run.at("ctl.time", STEP) == pytest.approx(0.1)


def test_events_change_parameters_which_are_checked_again_and_inputs(simulate, counter):
    events = [
        {"at": 0.0051, "set": {"ctl.parameters.gain": 3}},
        {"at": 0.0101, "set": {"ctl.inputs.u": -2}},
    ]
    run = simulate(counter(events=events), allow_code=True)
    assert run["ctl.sum"][-1] == 26 + 25 * 3 + 50 * 3 * -2
    assert run["ctl.checks"][-1] == 2


def test_faults_between_steps_add_no_call(simulate, counter):
    events = [{"at": 0.00313, "fault": {"bus": "pcc", "r": 1, "duration": 0.004}}]
    run = simulate(counter(events=events), allow_code=True)
    assert np.array_equal(run["ctl.calls"], calls_until(run.time))


@pytest.mark.parametrize("flags", KINDS_OF_STATE)
def test_instances_of_one_library_share_nothing(simulate, counter, compiled, flags):
    others = [
        f"c{gain}={{type: external_controller, library: {compiled('counter.c', *flags)}, "
        f"inputs: {{u: 1}}, parameters: {{gain: {gain}}}}}"
        for gain in range(2, 21)
        if gain != 13
    ]
    run = simulate(counter(*flags), *others, "record.signals=['c*.sum']", allow_code=True)
    assert [run[f"{name}.sum"][-1] for name in ("ctl", "c2", "c20")] == [101, 202, 2020]


def test_instances_of_a_cxx_library_share_nothing(simulate, counter, compiled):
    entry = f"{{type: external_controller, library: {compiled('in_cxx.cc')}}}"
    both = [f"ctl={entry}", f"two={entry}", "record.signals=[ctl.calls, two.calls]"]
    run = simulate(counter(), *both, allow_code=True)
    assert run["ctl.calls"][-1] == run["two.calls"][-1] == 201


def test_an_instance_finds_what_get_info_has_set_up(simulate, counter):
    run = simulate(counter("-DIN_GLOBAL", "-DCHANGE=global_sum=7"), allow_code=True)
    assert run["ctl.sum"][-1] == 7 + 101


@pytest.mark.parametrize("function", ["rand", "random", "drand48"])
def test_a_generator_that_instances_share_draws_a_warning(simulate, counter, function):
    events = simulate(counter(f"-DDRAWS={function}"), allow_code=True).events
    assert any(f"calls {function}: all instances" in text for _, text in events)


@pytest.mark.parametrize("name", ["before", "later"])
def test_an_input_from_another_library_is_that_of_the_call_before(
    simulate, counter, compiled, name
):
    entry = f"{{type: external_controller, library: {compiled('counter.c')}, inputs: {{u: 1}}}}"
    run = simulate(counter(), f"{name}={entry}", f"ctl.inputs.u={name}.calls", allow_code=True)
    assert run["ctl.sum"][-1] == sum(range(101))


def test_it_is_terminated_once(gridwave, counter):
    done = gridwave("run", counter(), "--allow-code", "--set=ctl.parameters.trouble=farewell")
    assert done.stdout.count("terminated") == 1
    assert "terminated after 101 calls" in done.stdout


def test_messages_are_logged_once_and_bounded(simulate, counter):
    def logged(trouble):
        overrides = f"ctl.parameters={{trouble: {trouble}, when: 10 ms}}", "simulation.stop=0.1"
        events = simulate(counter(), *overrides, allow_code=True).events
        return [(time, text) for time, text in events if text.startswith("ctl: ")]

    assert logged("repeats") == [(pytest.approx(0.01), "ctl: at 90 °C")]
    texts = [text for _, text in logged("chatter")]
    assert texts[:100] == [f"ctl: call {call}" for call in range(51, 151)]
    assert texts[100:] == ["ctl: its messages after the first 100 are left out"]


@pytest.fixture
def echo(gridwave, simulate, compiled, tmp_path):
    """Runs the case that `gridwave library` prints for every_type.c, and gives its outputs."""
    case = tmp_path / "printed.yaml"
    printed = gridwave("library", compiled("every_type.c"), "--allow-code").stdout
    case.write_text(printed, encoding="utf-8")

    def run(inputs, parameters):
        overrides = [f"ctl.inputs.{name}={value}" for name, value in inputs.items()]
        overrides += [f"ctl.parameters.{name}={value}" for name, value in parameters.items()]
        result = simulate(case, "simulation.stop=1 ms", *overrides, allow_code=True)
        return {name.removeprefix("ctl."): values[-1] for name, values in result.items()}

    return run


WHOLE = {"c": "i1", "i8": "i1", "u8": "u1", "i16": "i2", "u16": "u2", "i32": "i4", "u32": "u4"}


def test_every_data_type_goes_in_and_out(echo):
    inputs = {"c": 64, "i8": -100, "u8": 200, "i16": -30_000, "u16": 60_000, "i32": -2e9}
    inputs |= {"u32": 4e9, "d": 0.1, "f": 0.25}
    more = {"array_1": 1, "array_2": 2, "array_3": 3, "text_length": 10}
    out = echo(inputs | more, dict.fromkeys(inputs, 2) | {"text": "four"})
    assert {name: out[name] for name in inputs} == {name: inputs[name] + 2 for name in inputs}
    assert [out[name] for name in more] == [3, 2, 1, 14]


@pytest.mark.parametrize(("value", "end"), [(1e12, "max"), (-1e12, "min")])
def test_whole_inputs_saturate(echo, value, end):
    out = echo(dict.fromkeys(WHOLE, value), dict.fromkeys(WHOLE, 0))
    for name, kind in WHOLE.items():
        assert out[name] == getattr(np.iinfo(kind), end), name


def test_whole_inputs_are_rounded_and_parameters_have_their_defaults(echo):
    out = echo({"i16": 2.6, "i32": -2.6, "u8": 2.4}, {})
    assert [out[name] for name in ("i16", "i32", "u8", "d", "text_length")] == [4, -2, 3, 1.1, 6]
    assert out["f"] == np.float32(1.1)


def test_the_printed_case_lists_the_parameters_and_ports(gridwave, compiled):
    printed = gridwave("library", compiled("every_type.c"), "--allow-code").stdout
    ctl = yaml.safe_load(printed)["components"]["ctl"]
    assert ctl["parameters"] == dict.fromkeys(WHOLE, 1) | {"d": 1.1, "f": 1.1, "text": 'a: "b"'}
    assert list(ctl["inputs"])[-4:] == ["array_1", "array_2", "array_3", "text_length"]
    assert "µm" in printed
    assert "-32768 to 32767" in printed
