# MISO's tests of any inverter plant. Copy this file and change it for your own operator.
# Powers are per unit of the plant's rating. "Ours" marks a number that MISO does not give.
format: 1
title: MISO's tests of an inverter plant
source: MISO BPM-015 r33 (a draft), Appendix I
notes:
  - MISO asks for PSS/E, TSAT and PSCAD models.
  - >-
    Left out are the small steps of voltage and frequency, frequency ride-through and the steps of grid
    strength. MISO gives those only in figures that could not be read.
  - Whether the reactive current is "appropriate" for the plant's settings is not judged.

let:
  scr: 3
  x_over_r: 5
  q_max: 0.3287
  # A plant that cannot charge has 0 for both.
  p_min: -1 * $storage
  q_min: -0.3287 * $storage
  zero_voltage_time: 0.32 s # 0.16 s for wind
  steady: 0.01 # the largest swing of a voltage or a power that has settled

definitions:
  - &ideal {scr: null, x_over_r: null}
  - &no_trip {title: It does not trip, trips: plant, from: 0, at_most: 0, source: MISO}
  # The first 0.1 s hold the network's own decay of a DC offset, which no control can damp as much.
  - &damped
    title: Damping ratio of active and reactive power
    damping_ratio: [plant.p1, plant.q1]
    within: 2 * $steady
    from: $end + 0.1 s
    at_least: 0.3
    source: MISO; leaving out the first 0.1 s and small swings is ours
  # A plant controller's swing is small after a short event, and takes many seconds.
  - &slow_damped
    <<: *damped
    title: Damping ratio of slow swings, however small
    within: $steady / 20
    from: $end + 2 s
    source: MISO; the start and the least swing are ours
  - &settled
    title: Active power and voltage settle
    swing: [plant.p1, poi.v1]
    from: $end + 4 s
    at_most: $steady
    source: MISO; the number is ours
  # On an ideal source, a sound voltage control may take longer to bring its reactive power back.
  - &reactive_settled
    {<<: *settled, title: Reactive power settles, swing: plant.q1, from: $end + 25 s}
  - &active
    title: The active power ends as dispatched
    final: plant.p1
    at_least: $p - 0.02
    at_most: $p + 0.02
    source: MISO; the band is ours
  - &reactive
    <<: *active
    title: The reactive power ends as dispatched
    final: plant.q1
    at_least: $q - 0.02
    at_most: $q + 0.02
  - &recovery
    title: Time from the event's end until the power stays above 95 %
    recovery_time: plant.p1
    above: 0.95
    from: $end
    at_most: 1 s
    source: MISO; the level is ours
  # A capacitor keeps the plant's current flowing while its inverters block.
  - &current
    title: The current of the plant and of each unit never ceases
    min: [plant.i_peak, $each_unit.i_peak]
    at_least: 0.1
    source: MISO; the level is ours

simulation: {stop: $end + 30 s}
record: {every: 1 ms}
components:
  grid: {type: source, bus: poi, scr: $scr, x_over_r: $x_over_r, dispatch: {v: 1, angle: 0}}
  plant: {plant: $plant, bus: poi}

tests:
  start:
    title: A start at a corner of the plant's range
    scenarios:
      - {name: pmax-qmax, p: 1, q: $q_max}
      - {name: pmax-qmin, p: 1, q: $q_min}
      - {name: pmin-qmax, p: $p_min, q: $q_max}
      - {name: pmin-qmin, p: $p_min, q: $q_min}
    let: {end: 1 s}
    components:
      plant: {dispatch: {p: $p, q: $q}}
    # An exact start stays flat even if it is unstable, so a small load comes and goes.
    events:
      - {at: 0.1 s, fault: {bus: poi, r: 50, duration: 3 cycles}}
    measures:
      no-trip: *no_trip
      steady: {<<: *settled, title: It is steady from 5 s on, swing: [plant.p1, plant.q1, poi.v1]}
      active-power: *active
      reactive-power: *reactive

  fault:
    title: A bolted three-phase fault of 10 cycles
    let: {duration: 10 cycles, end: 0.5 s + $duration, p: 1, q: $q_max}
    components:
      plant: {dispatch: {p: $p, q: $q}}
    events:
      - {at: 0.5 s, fault: {bus: poi, duration: $duration}}
    measures: &comes_back
      no-trip: *no_trip
      recovery: *recovery
      damped: *damped
      slow-damped: *slow_damped
      settled: *settled
      reactive-settled: *reactive_settled
      active-power: *active
      reactive-power: *reactive

  high-voltage:
    title: 1.19 pu for 1 s from an ideal source
    let: {end: 1.5 s, p: 1, q: $q_min}
    components:
      grid: *ideal
      plant: {dispatch: {p: $p, q: $q}}
    events:
      - {at: 0.5 s, set: {grid.voltage: 1.19}}
      - {at: $end, set: {grid.voltage: 1}}
    measures: &ride_through {<<: *comes_back, current: *current}

  low-voltage:
    title: A voltage dip from an ideal source
    scenarios:
      - {name: 0, level: 0, duration: $zero_voltage_time}
      - {name: 25, level: 0.25, duration: 1.2 s}
      - {name: 50, level: 0.5, duration: 3 s}
      - {name: 70, level: 0.7, duration: 6 s}
    let: {end: 0.5 s + $duration, p: 1, q: $q_max}
    components:
      grid: *ideal
      plant: {dispatch: {p: $p, q: $q}}
    events:
      - {at: 0.5 s, set: {grid.voltage: $level}}
      - {at: $end, set: {grid.voltage: 1}}
    measures: *ride_through

  angle:
    title: A jump of the grid's angle
    scenarios:
      - {name: up, jump: 25 deg}
      - {name: down, jump: -25 deg}
    let: {end: 0.5 s, p: 1}
    components:
      grid: {dispatch: null}
      plant: {dispatch: {p: $p, v: 1}}
    events:
      - {at: $end, set: {grid.angle: $jump}}
    measures:
      no-trip: *no_trip
      current: *current
      damped: *damped
      slow-damped: *slow_damped
      settled: *settled
      reactive-settled: *reactive_settled
      active-power: *active

  protection:
    title: A voltage or a frequency far outside the ride-through zone, for 5 s
    scenarios:
      - {name: high-voltage, level: 1.5, hertz: $frequency}
      - {name: low-voltage, level: 0, hertz: $frequency}
      - {name: high-frequency, level: 1, hertz: $frequency + 10 Hz}
      - {name: low-frequency, level: 1, hertz: $frequency - 10 Hz}
    let: {end: 0.5 s}
    simulation: {stop: $end + 5 s}
    components:
      grid: *ideal
      plant: {dispatch: {p: 1, q: 0}}
    events:
      - {at: $end, set: {grid.voltage: $level, grid.frequency: $hertz}}
    measures:
      trip: {title: It trips, trips: plant, at_least: 1, source: MISO}
