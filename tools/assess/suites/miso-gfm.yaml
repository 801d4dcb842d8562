# MISO's four tests of grid-forming storage. Copy this file and change it for your own operator.
# Powers are per unit of the plant's rating. "Ours" marks a number that MISO does not give.
format: 1
title: MISO's tests of grid-forming storage
source: MISO BPM-015 r32, Appendix H
notes:
  - MISO asks for PSCAD models. Where it gives no number for "settles" or "damped", the limit is ours.
  - The plant's own droops are not known here, so any frequency droop up to the largest one passes.

let:
  largest_droop: 0.06 # of frequency
  deadband: 0.036 Hz
  steady: 0.01 # the largest swing of a voltage or a power that has settled
  damping: 0.1 # the least damping ratio
  distortion: 0.03

definitions:
  - &no_trip {title: It does not trip, trips: plant, from: 0, at_most: 0, source: MISO}
  - &damped
    title: Damping ratio of power and voltage
    damping_ratio: [plant.p1, poi.v1]
    within: $steady
    at_least: $damping
    source: MISO; the number is ours
  - &settled
    title: Power and voltage settle
    swing: [plant.p1, plant.q1, poi.v1]
    at_most: $steady
    source: MISO; the number is ours
  - &undistorted
    {title: Distortion dies away, max: poi.thd, at_most: $distortion, source: MISO; the number is ours}

record: {every: 1 ms}
components:
  grid: {type: source, bus: poi, x_over_r: 6}
  plant: {plant: $plant, bus: poi}

tests:
  last-machine:
    title: Loss of the last machine, which leaves the plant, a half-rated duplicate and a load
    # `least` and `most` are the plant's part of the load: by rating, or up to the duplicate's limit.
    scenarios:
      - {name: 1, p: -0.5, p_duplicate: -0.5, load: 0.5, least: 0.333, most: 0.333}
      - {name: 2, p: 0, p_duplicate: 1, load: 1, least: 0.333, most: 0.5}
      - {name: 3, p: 0.5, p_duplicate: 0.5, load: 0.75, least: 0.5, most: 0.5}
    simulation: {stop: 8 s}
    components:
      grid: {scr: 20, dispatch: {v: 1, angle: 0}}
      plant: {dispatch: {p: $p, q: 0}}
      duplicate: {plant: $plant, bus: poi, rating: 0.5, dispatch: {p: $p_duplicate, q: 0}}
      load: {type: load, bus: poi, p: $load, q: 0.3287 * $load}
    events:
      - {at: 1 s, open: grid}
    measures:
      dispatch-before:
        title: Before, the plant meets its dispatch
        margin: plant.p1
        above: $p - 0.02
        below: $p + 0.02
        from: 0
        to: 1 s
        source: MISO; the band is ours
      voltage-before:
        title: Before, the voltage is within 5 %
        margin: poi.v1
        above: 0.95
        below: 1.05
        from: 0
        to: 1 s
        source: MISO
      no-trip: {<<: *no_trip, trips: [plant, duplicate]}
      voltage-excursion:
        title: The longest time outside 0.8 to 1.1 pu
        time_outside: poi.v1
        above: 0.8
        below: 1.1
        from: 0
        at_most: 0.1 s
        source: MISO
      final-voltage:
        title: The voltage settles on its droop
        final: poi.v1
        at_least: 0.9
        at_most: 1.05
        source: MISO; the band is ours
      final-frequency:
        title: The frequency settles on its droop
        final: poi.frequency
        from: 1.1 s
        at_least: $frequency * (1 - $largest_droop * ($most - $p + 0.05)) - $deadband
        at_most: $frequency * (1 + $largest_droop * 0.1) + $deadband
        source: MISO; the band is ours
      final-power:
        title: The plant takes its share of the load
        final: plant.p1
        at_least: $least - 0.12
        at_most: $most + 0.1
        source: MISO; the band is ours
      settled: {<<: *settled, from: 7 s}
      frequency-settled:
        title: The frequency settles
        swing: poi.frequency
        from: 7 s
        at_most: 0.05 Hz
        source: MISO; the number is ours
      damped: {<<: *damped, from: 1.1 s}
      distortion: {<<: *undistorted, from: 7 s}

  rocof:
    title: Frequency ramps of 1 Hz at 4 Hz/s, up and then down, at a short-circuit ratio of 10
    let:
      droop_power: (1 Hz - $deadband) / $frequency / $largest_droop
    simulation: {stop: 21.5 s}
    components:
      grid: {scr: 10}
      plant: {dispatch: {p: 0.5, v: 1}}
    events:
      - {at: 0.5 s, over: 0.25 s, set: {grid.frequency: $frequency + 1 Hz}}
      - {at: 5.75 s, over: 0.25 s, set: {grid.frequency: $frequency}}
      - {at: 11 s, over: 0.25 s, set: {grid.frequency: $frequency - 1 Hz}}
      - {at: 16.25 s, over: 0.25 s, set: {grid.frequency: $frequency}}
    measures:
      no-trip: *no_trip
      droop-high:
        title: At 1 Hz too high, the power falls by its droop
        final: plant.p1
        to: 5.75 s
        at_most: 0.5 - $droop_power
        source: MISO; the largest droop is ours
      droop-low:
        title: At 1 Hz too low, the power rises by its droop
        final: plant.p1
        from: 11 s
        to: 16.25 s
        at_least: 0.5 + $droop_power
        source: MISO; the largest droop is ours
      return-1: &back
        title: At the base frequency, the power is back at its dispatch
        final: plant.p1
        from: 5.75 s
        to: 11 s
        at_least: 0.47
        at_most: 0.53
        source: MISO; the band is ours
      return-2: {<<: *back, from: 16.25 s, to: 21.5 s}
      settled-1: {<<: *settled, from: 4.75 s, to: 5.75 s}
      settled-2: {<<: *settled, from: 10 s, to: 11 s}
      settled-3: {<<: *settled, from: 15.25 s, to: 16.25 s}
      settled-4: {<<: *settled, from: 20.5 s}
      damped-1: {<<: *damped, from: 0.75 s, to: 5.75 s}
      damped-2: {<<: *damped, from: 6 s, to: 11 s}
      damped-3: {<<: *damped, from: 11.25 s, to: 16.25 s}
      damped-4: {<<: *damped, from: 16.5 s}

  phase-jump:
    title: Jumps of −10°, +10°, −25° and +25° at a short-circuit ratio of 3
    simulation: {stop: 20.5 s}
    record: {every: 250 us}
    components:
      grid: {scr: 3}
      plant: {dispatch: {p: 0.5, v: 1}}
    events:
      - {at: 0.5 s, set: {grid.angle: -10}}
      - {at: 5.5 s, set: {grid.angle: 0}}
      - {at: 10.5 s, set: {grid.angle: -25}}
      - {at: 15.5 s, set: {grid.angle: 0}}
    measures:
      no-trip: *no_trip
      power-1:
        title: At −10° the instantaneous power rises by 0.2 pu
        max: plant.p
        from: 0.5 s
        to: 0.55 s
        at_least: 0.7
        source: MISO; the window of 50 ms is ours
      response-1: &response
        title: Time to 90 % of that first change
        response_time: plant.p
        of: max
        from: 0.5 s
        to: 0.55 s
        at_most: 15 ms
        source: MISO; the window of 50 ms is ours
      power-2:
        title: At +10° the instantaneous power falls by 0.2 pu
        min: plant.p
        from: 5.5 s
        to: 5.55 s
        at_most: 0.3
        source: MISO; the window of 50 ms is ours
      response-2: {<<: *response, of: min, from: 5.5 s, to: 5.55 s}
      return-1: &return
        title: Time until the power is back within 0.05 pu
        recovery_time: plant.p1
        above: 0.45
        below: 0.55
        from: 0.5 s
        to: 5.5 s
        at_most: 3 s
        source: MISO; the numbers are ours
      return-2: {<<: *return, from: 5.5 s, to: 10.5 s}
      return-3: {<<: *return, from: 10.5 s, to: 15.5 s}
      return-4: {<<: *return, from: 15.5 s, to: 20.5 s}
      settled-1: {<<: *settled, from: 4.5 s, to: 5.5 s}
      settled-2: {<<: *settled, from: 9.5 s, to: 10.5 s}
      settled-3: {<<: *settled, from: 14.5 s, to: 15.5 s}
      settled-4: {<<: *settled, from: 19.5 s}
      distortion: {<<: *undistorted, from: 19.5 s}

  scr-ramp:
    title: The short-circuit ratio falls from 20 to 10, 3, 2, 1.5 and 1.25, each time as a fault clears
    let: {duration: 6 cycles}
    simulation: {stop: 25.5 s}
    components:
      grid: {scr: 20}
      plant: {dispatch: {p: 1, v: 1}}
    # Each fault's reactance takes the two phases to under 0.5 pu at the strength of the moment.
    events:
      - {at: 0.5 s, fault: &fault {bus: poi, phases: bc, r: 0.006, x: 0.035, duration: $duration}}
      - {at: 0.5 s + $duration, set: {grid.scr: 10}}
      - {at: 5.5 s, fault: {<<: *fault, r: 0.01, x: 0.06}}
      - {at: 5.5 s + $duration, set: {grid.scr: 3}}
      - {at: 10.5 s, fault: {<<: *fault, r: 0.015, x: 0.09}}
      - {at: 10.5 s + $duration, set: {grid.scr: 2}}
      - {at: 15.5 s, fault: {<<: *fault, r: 0.017, x: 0.1}}
      - {at: 15.5 s + $duration, set: {grid.scr: 1.5}}
      - {at: 20.5 s, fault: {<<: *fault, r: 0.018, x: 0.11}}
      - {at: 20.5 s + $duration, set: {grid.scr: 1.25}}
    measures:
      no-trip: *no_trip
      power-at-10: &recovery
        title: Time from the fault until the power stays above 0.9 pu
        recovery_time: plant.p1
        above: 0.9
        from: 0.5 s
        to: 5.5 s
        at_most: 2 s
        source: MISO; the numbers are ours
      power-at-3: {<<: *recovery, from: 5.5 s, to: 10.5 s}
      power-at-2: {<<: *recovery, from: 10.5 s, to: 15.5 s}
      power-at-1.5: {<<: *recovery, from: 15.5 s, to: 20.5 s}
      power-at-1.25: {<<: *recovery, from: 20.5 s, to: 25.5 s}
      settled: {<<: *settled, from: 24.5 s}
