<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<LOCAL_SYSTEM id="site"><identifier><string>site</string></identifier></LOCAL_SYSTEM>
<COORDINATE_SYSTEM_AXIS id="east"><coordinate_system><instance-ref refTo="site"/></coordinate_system></COORDINATE_SYSTEM_AXIS>
<COORDINATE_SYSTEM_AXIS id="north"><coordinate_system><instance-ref refTo="site"/></coordinate_system></COORDINATE_SYSTEM_AXIS>
<COORDINATE_SYSTEM_AXIS id="up"><coordinate_system><instance-ref refTo="site"/></coordinate_system></COORDINATE_SYSTEM_AXIS>
<MEASUREMENT id="first">
<data_value>
<location>
<coordinateSystem><instance-ref refTo="site"/></coordinateSystem>
<coordinates>
<value uom="#m">1.5</value>
<value uom="#m">2.5</value>
<value uom="#m">3.5</value>
</coordinates>
</location>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
