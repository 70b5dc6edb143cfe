package report

import (
	"fmt"
	"image/color"
)

var (
	blue   = rgb(0x00, 0x72, 0xb2)
	orange = rgb(0xd5, 0x5e, 0x00)
	grey   = rgb(0xa8, 0xad, 0xb4)

	// palette has Okabe and Ito's colours, which stay apart for colour-blind readers, and two more.
	palette = []color.RGBA{
		blue,
		orange,
		rgb(0x00, 0x9e, 0x73),
		rgb(0xcc, 0x79, 0xa7),
		rgb(0xe6, 0x9f, 0x00),
		rgb(0x56, 0xb4, 0xe9),
		rgb(0x22, 0x22, 0x22),
		rgb(0x7b, 0x3f, 0xbf),
		rgb(0x9a, 0xa8, 0x1c),
	}
)

func rgb(r, g, b uint8) color.RGBA { return color.RGBA{R: r, G: g, B: b, A: 0xff} }

func cssColour(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// ramp runs from dark violet through teal to yellow, as position goes from 0 to 1.
func ramp(position float64) color.RGBA {
	stops := [...]color.RGBA{rgb(68, 20, 100), rgb(33, 145, 140), rgb(235, 200, 30)}
	at := 2 * min(max(position, 0), 1)
	segment := min(int(at), 1)
	from, to := stops[segment], stops[segment+1]
	t := at - float64(segment)
	return rgb(interpolate(from.R, to.R, t), interpolate(from.G, to.G, t), interpolate(from.B, to.B, t))
}

func interpolate(from, to uint8, t float64) uint8 {
	return uint8(float64(from) + t*(float64(to)-float64(from)))
}
