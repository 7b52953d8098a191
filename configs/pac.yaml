# The best decreasing rate profile of PAC (128,K), for every K. Afterwards:
#   polarsweep best -n 128 --pac 1011011
name: pac
channels: ["awgn:ebn0=3"]
sweeps:
  - n: 128
    k: all
    pac: "1011011"
    candidates: [exhaustive, rm, rm-polar]
