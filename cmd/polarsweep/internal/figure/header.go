package figure

const (
	keyWidth = 20.0
	keyGap   = 3.0
	entryGap = 9.0
)

// An entry is one item of a legend.
type entry struct {
	key      func(s sheet, centre xy)
	keyWidth float64
	lines    []text
}

// labelledEntry makes an entry of a label that may be too long for one line.
func labelledEntry(key func(sheet, xy), label string, figureWidth float64) entry {
	return entry{key, keyWidth, wrap(label, figureWidth-2*margin-keyWidth-keyGap)}
}

func (e entry) width() float64 {
	widest := 0.0
	for _, line := range e.lines {
		widest = max(widest, line.width(textSize))
	}
	return e.keyWidth + keyGap + widest
}

// A header is the title and the legend. It stands above the plot, and so covers no data.
type header struct {
	width float64
	title []text
	rows  [][]entry
	// columns holds the width of each column of the legend.
	columns []float64
}

// newHeader sets the legend in the fewest rows that fit, and in no more columns than they need.
func newHeader(title string, legend []entry, width float64) header {
	h := header{width: width, title: wrap(title, width-2*margin)}
	for rows := 1; rows <= len(legend); rows++ {
		h.rows, h.columns = make([][]entry, rows), make([]float64, (len(legend)+rows-1)/rows)
		for i, e := range legend {
			h.rows[i%rows] = append(h.rows[i%rows], e)
			h.columns[i/rows] = max(h.columns[i/rows], e.width())
		}
		if h.legendWidth() <= width-2*margin {
			break
		}
	}
	return h
}

func (h header) legendWidth() float64 {
	total := -entryGap
	for _, column := range h.columns {
		total += column + entryGap
	}
	return total
}

func rowHeight(row []entry) float64 {
	lines := 1
	for _, e := range row {
		lines = max(lines, len(e.lines))
	}
	return float64(lines) * lineHeight
}

// height includes the margin above and the gap below.
func (h header) height() float64 {
	total := margin + h.titleHeight() + 4
	for _, row := range h.rows {
		total += rowHeight(row)
	}
	return total
}

func (h header) titleHeight() float64 {
	if len(h.title) == 0 {
		return 0
	}
	return float64(len(h.title))*lineHeight + 2
}

// draw centres each part on middle, as far as the edges of the sheet allow.
func (h header) draw(s sheet, middle, top float64) {
	start := func(width float64) float64 { return max(margin, min(middle-width/2, h.width-margin-width)) }
	y := top - margin - lineHeight/2
	for i, line := range h.title {
		s.write(line, xy{start(line.width(textSize)), y - float64(i)*lineHeight}, flushLeft)
	}
	y -= h.titleHeight()
	for _, row := range h.rows {
		x := start(h.legendWidth())
		for column, e := range row {
			e.key(s, xy{x + e.keyWidth/2, y})
			for i, line := range e.lines {
				s.write(line, xy{x + e.keyWidth + keyGap, y - float64(i)*lineHeight}, flushLeft)
			}
			x += h.columns[column] + entryGap
		}
		y -= rowHeight(row)
	}
}
