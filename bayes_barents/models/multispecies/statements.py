def assumptions(data, spec):
    return []


def cautions(data, spec):
    return []
