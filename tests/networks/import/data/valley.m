function mpc = valley
%VALLEY  A made-up grid with a tap, a phase shifter, two units on a bus and a negative load.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	5	20	1	1.1	0.9;
	2	2	10	4	0	0	1	1	0	230	1	1.1	0.9;
	3	1	120	35	0	20	1	1	0	230	1	1.1	0.9;
	4	1	90	-10	2	-5	1	1	0	230	1	1.1	0.9;
	5	1	-15	3	0	0	1	1	0	0	1	1.1	0.9;
	60	2	25	8	0	0	1	1	0	110	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	300	-300	1.04	100	1	300	0;
	2	40	0	100	-100	1.02	80	1	70	0;
	2	25	0	100	-100	1.02	0	1	50	0;
	60	20	0	100	-100	1.01	40	0	30	0;
	4	12	3	100	-100	1	30	1	25	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	3	0.002	0.05	0	0	0	0	1.025	0	1	-360	360;
	2	3	0.01	0.08	0.12	0	0	0	0	0	1	-360	360;
	3	4	0.012	0.09	0.15	0	0	0	0	0	1	-360	360;
	3	4	0.012	0.09	0.15	0	0	0	0	0	0	-360	360;
	2	4	0.003	0.11	0.04	0	0	0	0.98	-4	1	-360	360;
	4	5	0.02	0.1	0.02	0	0	0	0	0	1	-360	360;
	4	60	0.004	0.12	0	0	0	0	0.97	0	1	-360	360;
];

mpc.bus_name = {
	'Dam';
	'Mühle';
	'Town 50% ''north''';
	'Works';
	'Wind farm';
	'Quarry';
};
