<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<angle><dms><degree direction="N">58</degree><minute>58</minute><second>12.5</second></dms></angle>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
