// Package treebuild builds trees from lists, taxonomies, coordinates and counts.
package treebuild
