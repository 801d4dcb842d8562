function mpc = computed
%{
A feeder in ohms and kilowatts, which converts its own units.
%}
mpc.baseMVA = 10;
mpc.bus = [1, 3, 0, 0, 0, 0, 1, 1, 0, 11; 2 1 400 ...
    150 0 0 1 1 0 11];
mpc.gen = [1 0 0 Inf -Inf 1 10 1];
mpc.branch = [1 2 0.6 sqrt(2)/2 0 0 0 0 0 0 1];
mpc.gencost = [2 0 0 2 1 0];
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD] = idx_bus;
ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / ohms;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
if 0
    mpc.bus(2, PD) = -1;
end
