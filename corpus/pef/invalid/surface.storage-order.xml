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
<GRID id="grid"><identifier><string>grid</string></identifier></GRID>
<MEASUREMENT id="first">
<data_value>
<surface>
<gridSurface>
<geometryFrame>
<coordinateSystem><instance-ref refTo="site"/></coordinateSystem>
<gridDescription>
<grid-ref refTo="grid"/>
<descriptor storageOrder="1" count="2"/>
<descriptor storageOrder="1" count="2"/>
</gridDescription>
</geometryFrame>
<leafFrame>
<coordAxis-ref refTo="east"/>
<uomRef refTo="#m"/>
<listOfValues>0 0 1 1</listOfValues>
</leafFrame>
<leafFrame>
<coordAxis-ref refTo="north"/>
<uomRef refTo="#m"/>
<listOfValues>0 1 0 1</listOfValues>
</leafFrame>
<leafFrame>
<coordAxis-ref refTo="up"/>
<uomRef refTo="#m"/>
<listOfValues>5 6 6 7</listOfValues>
</leafFrame>
</gridSurface>
</surface>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
