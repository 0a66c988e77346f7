from windstudy.readers.records.settings import read_unit as read_unit
