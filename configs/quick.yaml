# Every decreasing code up to N = 128: 45,639 codes, in a few seconds.
name: quick
channels: ["awgn:ebn0=3"]
sweeps:
  - n: [8, 16, 32, 64, 128]
    k: all
    candidates: [exhaustive]
