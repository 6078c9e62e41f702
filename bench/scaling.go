package main

// scalingRows set frontd beside itself. The first of the two runs stands where other tables have the reference.
func (b *bench) scalingRows() ([]row, error) {
	if err := b.needYosys(); err != nil {
		return nil, err
	}
	if err := needClang(); err != nil {
		return nil, err
	}
	return b.rows(b.largerDesign(), b.longerFunction(), b.moreCores()), nil
}
