from windstudy.analysis.resource import with_spreads as with_spreads
