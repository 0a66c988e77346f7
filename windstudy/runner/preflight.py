from windstudy.search.preflight import load as load
