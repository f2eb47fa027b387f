"""Titles of columns that hold no merit, or in which less is better. Score tables and published rankings share them.

Each pattern matches a title's phrase: see `raw.titles`.
"""

NO_VOTER = (
    r"|(id|uid|index|idx|(s |sr |serial )?no|nr|num|number|pk|seed|epoch|step|round|game|released"
    r"|unnamed \d+|row)|(final |arena |overall )?(rank|ranking|place|pos|position)"
    r"|year|date|timestamp|version|season|age|attendance|(release|submission|publication|cutoff) (year|date)"
    r"|(\w+ ){0,3}(size|param(eter)?s?|[gt]? ?flops)( [bmk]| billions?| millions?)?|(n"
    r"|num) ?param(eter)?s?[bm]?|params?[bm]"
    r"|(avg |average |mean |max |total |output |input |context |response |num |n )*(tokens|length|len|chars|words)"
    r"|(\d+ )?(ci|std|stdev|std dev|stderr|std err|se|sd|sem|var|variance|standard (error|deviation))( \d+)?"
    r"|(ci |rating |score |elo )?(lower|upper|q \d+)( bound| ci)?|(ci|rating|score|elo) (low|high|lo|hi)"
    r"|context( window)?|ctx|(embedding |hidden )?dim(ensions?)?|layers|vocab|memory( usage)?|hub|lr|temperature"
    r"|(n|num|number of) [\w ]+|n|count|votes|battles|games|samples|likes|downloads|stars|submissions|evals|p value"
)
LOWER = (
    r"(\w+ )*(loss|logloss|errors?|err|perplexity|ppl|latency|time|runtime|seconds|duration|cost|price|wer|cer|mae"
    r"|s?mape|r?mse|fid|strokes|elapsed|laptime|milliseconds|regret|penalty|faults|makespan|brier|nll"
    r"|mase|crps|ece|lpips|toxicity|hallucination|co 2)( rate| s| ms| sec| usd| seconds)?"
)
