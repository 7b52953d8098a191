# For polarsweep schedule. Each night carries on where the last one stopped, so
# add channels and sizes freely: only what is new is computed.
name: nightly
channels: ["awgn:ebn0=2", "awgn:ebn0=3", "bec:eps=0.3"]
sweeps:
  - n: [32, 64, 128]
    k: all
    candidates: [exhaustive, nr, rm, pw]
    spectrum: complete
  - n: 256
    k: all
    candidates: [exhaustive, nr]
    keep: 100
  - n: [512, 1024]
    rates: ["1/4", "1/2", "3/4"]
    candidates: [front, "reliable:1000", nr, rm-polar]
  - n: 100
    k: 50
    shorten: bitrev
    candidates: [exhaustive]
  - n: 128
    k: 64
    pac: "1011011"
    candidates: [exhaustive]
schedule: {cron: "0 2 * * *", timezone: UTC, budget: 6h}
exports:
  - file: out/fronts.csv
    query: select * from fronts order by n, variant, k, channel, log10_sc_bound desc
