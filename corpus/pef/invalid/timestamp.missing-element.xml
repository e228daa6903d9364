<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<timestamp>
<date><year>2004</year><month>2</month><day>29</day></date>
<time><hour>9</hour><minute>30</minute><second>12.5</second></time>
</timestamp>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
