<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<time><hour>9</hour><minute>30</minute><second>12.5</second><uctOffset>13</uctOffset></time>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
