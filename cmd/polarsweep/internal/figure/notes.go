package figure

import "math"

const noteSize = 7.5

// A note names a point, given in the units of the axes.
type note struct {
	at    xy
	label string
}

// A callout is a note's place on the sheet.
type callout struct {
	point xy
	label box
	// leader joins a label to its point. It is empty where the label stands right beside it.
	leader []xy
}

func drawNotes(s sheet, f frame, notes []note, traces []trace) {
	how := centred
	how.size = noteSize
	for i, c := range placeNotes(f, notes, traces) {
		if c.leader != nil {
			s.stroke(polyline(c.leader...), pen{colour: black, width: 0.35})
		}
		s.write(plain(notes[i].label), c.label.centre(), how)
	}
}

// placeNotes gives each note in turn the cheapest of many places round its point. Later
// passes let the first notes make way for the others.
func placeNotes(f frame, notes []note, traces []trace) []callout {
	ink := inkOf(f, traces)
	placed := make([]callout, len(notes))
	for i, n := range notes {
		placed[i].point = f.place(n.at)
	}
	for range 3 {
		for i, n := range notes {
			best, least := placed[i], math.Inf(1)
			for _, c := range callouts(placed[i].point, plain(n.label).width(noteSize)) {
				if c.reach() >= least {
					break
				}
				if cost := c.cost(f.box(), ink, placed[:i], placed[i+1:]); cost < least {
					best, least = c, cost
				}
			}
			placed[i] = best
		}
	}
	return placed
}

// inkOf covers the markers and lines of the traces with boxes.
func inkOf(f frame, traces []trace) []box {
	var ink []box
	for _, t := range traces {
		for _, run := range t.runs(f) {
			for i, p := range run {
				ink = append(ink, boxAround(p, 2.2*t.radius, 2.2*t.radius))
				if i > 0 {
					ink = append(ink, dots(run[i-1], p)...)
				}
			}
		}
	}
	return ink
}

// dots covers a line with small boxes.
func dots(from, to xy) []box {
	var boxes []box
	for along := 0.0; along < from.distance(to); along += 2 {
		boxes = append(boxes, boxAround(from.toward(to, along), 1, 1))
	}
	return boxes
}

// callouts lists the places for a label of the given width, nearest first.
func callouts(point xy, width float64) []callout {
	const directions = 16
	var all []callout
	for ring, reach := range []float64{ringRadius + 2.2, 12, 18, 26, 36, 48, 64} {
		for i := range directions {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / directions)
			// The side or corner of the label that faces the point lies at this reach.
			tip := xy{point.x + reach*cos, point.y + reach*sin}
			w, h := width+2, noteSize+1
			c := callout{point: point, label: boxAround(xy{tip.x + math.Round(1.4*cos)*w/2, tip.y + math.Round(1.4*sin)*h/2}, w, h)}
			if ring > 0 {
				c.leader = []xy{point.toward(tip, ringRadius+0.8), tip}
			}
			all = append(all, c)
		}
	}
	return all
}

// reach is the length of the leader.
func (c callout) reach() float64 {
	if c.leader == nil {
		return 0
	}
	return c.leader[0].distance(c.leader[1])
}

// cost is the leader's length, plus a penalty for each fault: a large one for covering
// something, and a small one for what may only confuse.
func (c callout) cost(within box, ink []box, others ...[]callout) float64 {
	const cover, confusion = 1000, 15
	total := c.reach()
	add := func(penalty float64, fault bool) {
		if fault {
			total += penalty
		}
	}
	var leader []box
	if c.leader != nil {
		leader = dots(c.leader[0], c.leader[1])
	}
	add(1000*cover, !within.contains(boxAround(c.label.centre(), c.label.right-c.label.left+4, c.label.top-c.label.bottom+4)))
	for _, b := range ink {
		add(cover, c.label.overlaps(b))
		add(confusion/5, touches(b, leader))
	}
	for _, group := range others {
		for _, other := range group {
			add(10*cover, c.label.overlaps(other.label))
			add(cover, touches(other.label, leader))
			// A bare label must be plainly nearer to its own point than to another.
			add(confusion, c.leader == nil && c.label.nearest(other.point).distance(other.point) < 2.5*ringRadius)
			if other.leader != nil {
				add(cover, touches(c.label, dots(other.leader[0], other.leader[1])))
			}
		}
	}
	return total
}

func touches(b box, line []box) bool {
	for _, dot := range line {
		if b.overlaps(dot) {
			return true
		}
	}
	return false
}
